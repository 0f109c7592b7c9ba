import type { Desktop } from "@baseimage-gui/session/desktop";
import { warn } from "@baseimage-gui/web";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Size } from "@baseimage-gui/x-client/geometry";
import { MASKS } from "@baseimage-gui/x-client/library";
import type { Scales } from "../protocol.ts";
import { scaleFrames } from "./frames.ts";
import { type Layout, readLayout, restoreLayout } from "./layout.ts";
import { SettingsManager } from "./settings-manager.ts";
import { ToolkitDetector } from "./toolkit-detector.ts";
import { wholeScale } from "./xsettings.ts";

const OTHER_MANAGER =
  "Another program manages XSETTINGS, so DISPLAY_SCALE=auto leaves the scale at 1. " +
  "Do not start that program, or give DISPLAY_SCALE a number.";
/** A resize this shortly before a change of scale belongs to it. */
const SAME_CHANGE_MS = 3000;
/** A program that is only busy has this long to follow. */
const PATIENCE_MS = 8000;

/** The scale of one X session. */
export class ScaledDesktop {
  /** The first window must be seen before this changes: a program that cannot follow should start at 1. */
  scales: Scales = "none";
  readonly #x: Connection;
  readonly #desktop: Desktop;
  readonly #manager: SettingsManager;
  readonly #toolkits: ToolkitDetector;
  /** Undefined at first, since an earlier web server may have left any scale behind. */
  #scale: number | undefined;
  readonly #onChange: () => void;
  #screen: Size = { width: 1, height: 1 };
  /** The screen is resized first, which pushes windows about. */
  #beforeResize: { at: number; layout: Promise<Layout | undefined> } | undefined;
  #check: NodeJS.Timeout | undefined;

  /** `onChange` is called when another `look` is due. */
  constructor(x: Connection, desktop: Desktop, onChange: () => void) {
    this.#desktop = desktop;
    this.#x = x;
    this.#onChange = onChange;
    this.#manager = new SettingsManager(x);
    this.#toolkits = new ToolkitDetector(x);
  }

  async open(): Promise<void> {
    const [x, onChange] = [this.#x, this.#onChange];
    x.client.ChangeWindowAttributes(x.root, { eventMask: MASKS.PropertyChange | MASKS.StructureNotify });
    this.#screen = await x.sizeOf(x.root);
    x.on("event", ({ name, atom, width, height }) => {
      if (name === "PropertyNotify" && atom === x.atom("_NET_CLIENT_LIST")) {
        this.#beforeResize = undefined;
        onChange();
      }
      if (name !== "ConfigureNotify") return;
      void this.#layoutBefore();
      this.#screen = { width, height };
    });
    await this.#manager.open(() => {
      warn(OTHER_MANAGER);
      onChange();
    });
    if (!this.#manager.isOwner) warn(OTHER_MANAGER);
  }

  /** Between an application's last window and its next, all stays as it is. */
  async look(): Promise<void> {
    const common = await this.#toolkits.commonScales();
    this.scales = this.#manager.isOwner ? (common ?? this.scales) : "none";
  }

  async setScale(scale: number): Promise<void> {
    if (scale === this.#scale) return;
    const before = this.#scale ?? scale;
    const [layout, leastSizes] = await Promise.all([this.#layoutBefore(), this.#toolkits.leastSizes()]);
    this.#scale = scale;
    this.#desktop.options.scale = scale;
    await this.#manager.tell(scale);
    clearTimeout(this.#check);
    if (wholeScale(scale) > wholeScale(before)) {
      const check = (): Promise<void> => this.#toolkits.noteStragglers(leastSizes).then(this.#onChange);
      this.#check = setTimeout(check, PATIENCE_MS);
    }
    const restored =
      layout &&
      scale !== before &&
      restoreLayout(this.#x, this.#desktop, layout, scale / before, this.#toolkits.isRecognised);
    await Promise.all([restored, scaleFrames(this.#x, scale)]);
    this.#beforeResize = undefined;
  }

  #layoutBefore(): Promise<Layout | undefined> {
    const at = performance.now();
    if (!this.#beforeResize || at > this.#beforeResize.at + SAME_CHANGE_MS) {
      this.#beforeResize = { at, layout: readLayout(this.#x, this.#screen).catch(() => undefined) };
    }
    return this.#beforeResize.layout;
  }
}
