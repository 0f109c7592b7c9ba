import type { MenuEntry, TrayItem, TrayRequest } from "@baseimage-gui/protocol";
import type { StatusItem } from "@baseimage-gui/session-bus/status-notifier";
import { DesktopError } from "../errors.ts";
import type { Session, TrayIcon } from "../session.ts";

const [LEFT_BUTTON, RIGHT_BUTTON] = [1, 3];
const SHOWS_WINDOW = /^\W*((hide ?\/ ?)?show|restore|toggle|open( (main )?window)?$)/i;

/** Many items have nothing but a menu. Resolves with that, if no entry in it plainly shows the window. */
async function bringBack(item: StatusItem): Promise<MenuEntry[] | undefined> {
  if (await item.activate()) return undefined;
  const menu = await item.menu();
  const entry = menu.find(({ label, canChoose }) => canChoose && SHOWS_WINDOW.test(label));
  return entry ? void item.choose(entry.id) : menu;
}

const keyOf = ({ destination, path }: StatusItem): string => destination + path;

/** Both kinds of tray icon, as one list for the page. */
export class TrayItems {
  callForItems?: () => void;
  #icons: TrayIcon[] = [];
  #statusItems: StatusItem[] = [];
  #tray: Session["tray"];
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  list(): TrayItem[] {
    // While we restart, Ayatana's library embeds a second icon in place of its item, and sometimes leaves it there.
    const isDuplicate = ({ title }: TrayIcon): boolean =>
      title !== "" && this.#statusItems.some((item) => item.title === title);
    return [
      ...this.#icons.filter((icon) => !isDuplicate(icon)).map(({ window, title }) => ({ id: String(window), title })),
      ...this.#statusItems.map((item) => ({ id: keyOf(item), title: item.title })),
    ];
  }

  /** Undefined while the X server is down. */
  useTray(tray: Session["tray"]): void {
    this.#tray = tray;
    if (!tray) this.#icons = [];
    this.setStatusItems(this.#statusItems);
  }

  readonly setIcons = (icons: TrayIcon[]): void => {
    this.#icons = icons;
    this.#onChange();
  };

  readonly setStatusItems = (items: StatusItem[]): void => {
    this.#statusItems = items;
    this.#tray?.showButtons(
      items.map((item) => ({
        label: `[ ${item.title.replace(/[^ -~]/g, "").slice(0, 30) || "Show"} ]`,
        onClick: () => void bringBack(item).catch(() => {}),
      })),
    );
    this.#onChange();
  };

  /** Resolves with a menu, if that is for the page to show. */
  async carryOut({ item: id, action }: TrayRequest): Promise<MenuEntry[] | undefined> {
    const icon = this.#icons.find(({ window }) => String(window) === id);
    if (icon) return void (await this.#tray?.click(icon.window, action === "menu" ? RIGHT_BUTTON : LEFT_BUTTON));
    const item = this.#statusItems.find((candidate) => keyOf(candidate) === id);
    if (!item) throw new DesktopError("gone", "That icon has left the tray.", "Choose another.");
    if (typeof action === "number") return void item.choose(action);
    return action === "activate" ? bringBack(item) : item.menu();
  }
}
