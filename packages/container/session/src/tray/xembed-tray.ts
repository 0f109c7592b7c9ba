// The tray of the freedesktop.org System Tray Protocol, in which programs embed a window as their icon (XEmbed). It
// lies in the top left corner, below all windows, so it shows just when the application has hidden itself.

import type { Connection } from "@baseimage-gui/x-client/connection";
import { MASKS, type XEvent } from "@baseimage-gui/x-client/library";
import type { Backdrop } from "../screen/backdrop.ts";
import { titleOf } from "../windows/windows.ts";

const [LEFT, TOP, SIDE, GAP] = [16, 36, 32, 8];
/** Icons are made for light panels or for dark ones, and both kinds show on this. */
const [BACKGROUND, INK] = [0x808088, 0xffffff];
const MOST_ICONS = 16;
const [REQUEST_DOCK, EMBEDDED_NOTIFY, HORIZONTAL, WANTS_MAPPING] = [0, 0, 0, 1];
const [PRESS, RELEASE, MOTION] = [4, 5, 6];
/** Of the X server's own font. */
const [LETTER_WIDTH, BASE_LINE] = [6, 20];

export interface TrayIcon {
  window: number;
  title: string;
}

/** Stands in the tray for an icon of another kind, so that VNC clients have something to click. */
export interface TrayButton {
  label: string;
  onClick(): void;
}

export class XEmbedTray {
  readonly #x: Connection;
  readonly #backdrop: Backdrop;
  readonly #report: (icons: TrayIcon[]) => void;
  readonly #window: number;
  readonly #pen: number;
  readonly #docked = new Map<number, { title: string; isShown: boolean }>();
  #buttons: TrayButton[] = [];

  constructor(x: Connection, backdrop: Backdrop, report: (icons: TrayIcon[]) => void) {
    this.#x = x;
    this.#backdrop = backdrop;
    this.#report = report;
    this.#window = x.client.AllocID();
    this.#pen = x.client.AllocID();
  }

  /** A tray that is there already keeps its place, and a later one may take ours. */
  async open(): Promise<void> {
    const [x, window] = [this.#x, this.#window];
    const eventMask = MASKS.SubstructureNotify | MASKS.SubstructureRedirect | MASKS.Exposure | MASKS.ButtonPress;
    const attributes = { overrideRedirect: 1, backgroundPixel: BACKGROUND, eventMask };
    x.client.CreateWindow(window, x.root, LEFT, TOP, 1, 1, 0, 0, 0, 0, attributes);
    this.#backdrop.carry(window);
    x.client.CreateGC(this.#pen, window, { foreground: INK, background: BACKGROUND });
    x.client.ChangeProperty(0, window, x.atom("_NET_SYSTEM_TRAY_ORIENTATION"), x.atom("CARDINAL"), 32, [HORIZONTAL]);
    x.on("event", (event) => this.#onEvent(event));
    const selection = x.atom("_NET_SYSTEM_TRAY_S0");
    if (await x.ask<number>((done) => x.client.GetSelectionOwner(selection, done))) return;
    x.client.SetSelectionOwner(window, selection, 0);
    x.client.SendClientMessage(x.root, x.root, x.atom("MANAGER"), 32, [0, selection, window], MASKS.StructureNotify);
  }

  showButtons(buttons: TrayButton[]): void {
    this.#buttons = buttons;
    this.#layOut();
  }

  /** Toolkits ignore events that another program sends, so this is a real click, with the tray on top for it. */
  async click(icon: number, button: number): Promise<void> {
    const x = this.#x;
    const xtest = await x.extension("xtest");
    const place = this.#icons().findIndex(({ window }) => window === icon);
    if (place < 0) return;
    x.client.RaiseWindow(this.#window);
    xtest.FakeInput(MOTION, 0, 0, x.root, LEFT + GAP + place * (SIDE + GAP) + SIDE / 2, TOP + GAP + SIDE / 2);
    for (const type of [PRESS, RELEASE]) xtest.FakeInput(type, button, 0, x.root, 0, 0);
    await x.sync();
    this.#backdrop.lower();
  }

  #onEvent(event: XEvent): void {
    const { name, wid, data, atom } = event;
    const x = this.#x;
    if (name === "ClientMessage" && event.message_type === x.atom("_NET_SYSTEM_TRAY_OPCODE")) {
      if (data[1] === REQUEST_DOCK) this.#dock(data[2] as number);
    } else if (name === "SelectionClear" && event.owner === this.#window) {
      for (const icon of this.#docked.keys()) {
        x.client.UnmapWindow(icon);
        x.client.ReparentWindow(icon, x.root, 0, 0);
      }
    } else if (wid === this.#window) {
      if (name === "Expose") this.#drawButtons();
      if (name === "ButtonPress")
        this.#buttonsWithPlaces()
          .findLast(({ left }) => left <= event.x)
          ?.onClick();
    } else if (this.#docked.has(wid)) {
      const isGone = name === "DestroyNotify" || (name === "ReparentNotify" && event.parent !== this.#window);
      if (isGone) this.#docked.delete(wid);
      if (isGone || name === "MapRequest") this.#changed();
      if (name === "PropertyNotify" && [x.atom("_XEMBED_INFO"), x.atom("WM_NAME")].includes(atom)) void this.#read(wid);
    }
  }

  #dock(icon: number): void {
    const { client } = this.#x;
    if (this.#docked.has(icon) || this.#docked.size >= MOST_ICONS) return;
    this.#docked.set(icon, { title: "", isShown: false });
    // Otherwise the icon would be destroyed with our connection, which programs do not expect.
    client.ChangeSaveSet(true, icon);
    this.#x.watchProperties(icon);
    client.ReparentWindow(icon, this.#window, 0, 0);
    client.SendClientMessage(icon, icon, this.#x.atom("_XEMBED"), 32, [0, EMBEDDED_NOTIFY, 0, this.#window, 0], 0);
    void this.#read(icon);
  }

  async #read(icon: number): Promise<void> {
    try {
      const [title, [, flags = WANTS_MAPPING]] = await Promise.all([
        titleOf(this.#x, icon),
        this.#x.numbers(icon, "_XEMBED_INFO"),
      ]);
      if (this.#docked.has(icon)) this.#docked.set(icon, { title, isShown: (flags & WANTS_MAPPING) !== 0 });
    } catch {
      this.#docked.delete(icon);
    }
    this.#changed();
  }

  #icons(): TrayIcon[] {
    return [...this.#docked].flatMap(([window, { title, isShown }]) => (isShown ? { window, title } : []));
  }

  #changed(): void {
    this.#layOut();
    this.#report(this.#icons());
  }

  #buttonsWithPlaces(): (TrayButton & { left: number; right: number })[] {
    let right = this.#icons().length * (SIDE + GAP);
    return this.#buttons.map((button) => {
      const left = right + GAP;
      right = left + button.label.length * LETTER_WIDTH + GAP;
      return { ...button, left, right };
    });
  }

  #layOut(): void {
    const { client } = this.#x;
    const icons = this.#icons();
    for (const [icon, { isShown }] of this.#docked) if (!isShown) client.UnmapWindow(icon);
    icons.forEach(({ window }, place) => {
      client.MoveResizeWindow(window, GAP + place * (SIDE + GAP), GAP, SIDE, SIDE);
      client.MapWindow(window);
    });
    const width = this.#buttonsWithPlaces().at(-1)?.right ?? icons.length * (SIDE + GAP) + GAP;
    if (width === GAP) {
      client.UnmapWindow(this.#window);
      return;
    }
    client.MoveResizeWindow(this.#window, LEFT, TOP, width, SIDE + 2 * GAP);
    this.#backdrop.lower();
    client.MapWindow(this.#window);
    client.ClearArea(this.#window, 0, 0, 0, 0, 1);
  }

  #drawButtons(): void {
    for (const { label, left } of this.#buttonsWithPlaces()) {
      this.#x.client.ImageText8(this.#window, this.#pen, left, GAP + BASE_LINE, label);
    }
  }
}
