import type { Connection } from "@baseimage-gui/x-client/connection";
import { MASKS } from "@baseimage-gui/x-client/library";
import { dpiIn, encodeSettings, serialOf, settingsFor, withDpi } from "./xsettings.ts";

const [SELECTION, SETTINGS, RESOURCES] = ["_XSETTINGS_S0", "_XSETTINGS_SETTINGS", "RESOURCE_MANAGER"];
/** On the root window, for the web server after this one: our window, and the image's own Xft.dpi once we know it. */
const LEGACY = "_BASEIMAGE_XSETTINGS";
const RETAIN_PERMANENT = 1;
const MOST_RESOURCE_BYTES = 200_000;

/** Owns XSETTINGS, and tells programs the scale. It says nothing of themes or fonts, so those stay as configured. */
export class SettingsManager {
  /** False if the image has a manager of its own, which always gets its way. */
  isOwner = false;
  readonly #x: Connection;
  #window = 0;
  #serial = 0;
  /** Zero until a scale has been told. Until then, programs see only what the image has set. */
  #baseDpi = 0;

  constructor(x: Connection) {
    this.#x = x;
  }

  async open(onReplaced: () => void): Promise<void> {
    const x = this.#x;
    await x.learnAtoms(SELECTION, SETTINGS, RESOURCES, LEGACY);
    const selection = x.atom(SELECTION);
    if (await x.ask<number>((done) => x.client.GetSelectionOwner(selection, done))) return;
    await this.#findWindow();
    x.on("event", ({ name, owner }) => {
      if (name !== "SelectionClear" || owner !== this.#window) return;
      this.isOwner = false;
      // The newcomer waits for this.
      x.client.DestroyWindow(this.#window);
      onReplaced();
    });
    x.client.SetSelectionOwner(this.#window, selection, 0);
    x.client.SendClientMessage(
      x.root,
      x.root,
      x.atom("MANAGER"),
      32,
      [0, selection, this.#window],
      MASKS.StructureNotify,
    );
    this.isOwner = true;
    await x.sync();
  }

  async tell(scale: number): Promise<void> {
    if (scale === 1 && this.#baseDpi === 0) return;
    const x = this.#x;
    const { data, bytesAfter } = await x.property(x.root, RESOURCES, { limit: MOST_RESOURCE_BYTES });
    const resources = data.toString("latin1");
    this.#baseDpi ||= dpiIn(resources);
    this.#leaveLegacy();
    // The rest of a longer text would be lost.
    if (bytesAfter === 0) {
      const text = Buffer.from(withDpi(resources, Math.round(this.#baseDpi * scale)), "latin1");
      x.client.ChangeProperty(0, x.root, x.atom(RESOURCES), x.atom("STRING"), 8, text);
    }
    if (this.isOwner) this.#publish(settingsFor(scale, this.#baseDpi));
    await x.sync();
  }

  /** Qt keeps listening to the first window that it found, so that window outlives a web server that is restarted. */
  async #findWindow(): Promise<void> {
    const x = this.#x;
    const [window = 0, baseDpi = 0] = await x.numbers(x.root, LEGACY);
    const left = window ? await x.property(window, SETTINGS).catch(() => undefined) : undefined;
    if (left?.data.length) {
      [this.#window, this.#baseDpi, this.#serial] = [window, baseDpi, serialOf(left.data)];
      return;
    }
    x.client.SetCloseDownMode(RETAIN_PERMANENT);
    this.#window = x.createWindow();
    this.#publish({});
    this.#leaveLegacy();
  }

  #leaveLegacy(): void {
    const x = this.#x;
    x.client.ChangeProperty(0, x.root, x.atom(LEGACY), x.atom("CARDINAL"), 32, [this.#window, this.#baseDpi]);
  }

  #publish(settings: Record<string, number>): void {
    const name = this.#x.atom(SETTINGS);
    this.#x.client.ChangeProperty(0, this.#window, name, name, 8, encodeSettings(settings, ++this.#serial));
  }
}
