import { keyEvent, keyEvents, pointerEvent } from "@baseimage-gui/rfb/client-messages";
import type { Controller } from "@baseimage-gui/rfb/controller";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Session } from "@baseimage-gui/session/session";
import type { VncGate } from "@baseimage-gui/web";
import { connectController } from "@baseimage-gui/web";
import { reachApplication } from "./waking.ts";
import type { Checkpoint } from "./watchdog.ts";

export const BUTTONS = { left: 1, middle: 2, right: 4 };
export const WHEEL = { up: 8, down: 16, left: 32, right: 64 };

/** Keys and pointer, by way of VNC, as a viewer's are. */
export class Input {
  private readonly gate: VncGate;
  private readonly desktop: Desktop;
  private controller: Promise<Controller> | undefined;
  private held = 0;
  private place = { x: 0, y: 0 };
  private latest: Promise<unknown> = Promise.resolve();

  constructor(gate: VncGate, desktop: Desktop) {
    this.desktop = desktop;
    this.gate = gate;
  }

  /** Two texts must not get mixed. A call whose caller has left before its turn is dropped. */
  inTurn<Result>(
    { checkpoint, callerLeft }: { checkpoint: Checkpoint; callerLeft: AbortSignal },
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    const done = this.latest.then(async () => {
      callerLeft.throwIfAborted();
      const session = await reachApplication(this.desktop);
      callerLeft.throwIfAborted();
      checkpoint();
      return work(session);
    });
    this.latest = done.catch(() => {});
    return done;
  }

  /** Lets go of the buttons that a caller has left down, so that they do not get in a viewer's way. */
  letGo(): void {
    this.latest = this.latest.then(() => this.releaseButtons()).catch(() => {});
  }

  async releaseButtons(): Promise<void> {
    if (this.held === 0) return;
    this.held = 0;
    await this.send([pointerEvent(0, this.place.x, this.place.y)]);
  }

  async holding(keysyms: number[], work: () => Promise<void>): Promise<void> {
    if (keysyms.length === 0) return work();
    await this.desktop.requireSwitch("AcceptKeyEvents");
    await this.send(keysyms.map((keysym) => keyEvent(keysym, true)));
    await work().finally(() => this.send(keysyms.toReversed().map((keysym) => keyEvent(keysym, false))));
  }

  async type(text: string, session: Session, checkpoint: Checkpoint): Promise<void> {
    await this.desktop.requireSwitch("AcceptKeyEvents");
    await session.keyboard.type(text, (events) => {
      checkpoint();
      return this.send(keyEvents(events));
    });
  }

  async press(keysyms: number[]): Promise<void> {
    const { keyboard } = await this.desktop.requireSwitch("AcceptKeyEvents");
    await keyboard.press(keysyms, (events) => this.send(keyEvents(events)));
  }

  /** Moves there, and then presses (a positive number) and releases (a negative one) these buttons in turn. */
  async point(x: number, y: number, changes: number[], session: Session): Promise<void> {
    await this.desktop.requireSwitch("AcceptPointerEvents");
    const events = [pointerEvent(this.held, x, y)];
    this.place = { x, y };
    let released = 0;
    for (const change of changes) {
      if (change < 0) released |= -change;
      this.held = change > 0 ? this.held | change : this.held & ~-change;
      events.push(pointerEvent(this.held, x, y));
    }
    await this.send(events);
    if (released) await session.awaitRelease(released);
  }

  private async send(events: Buffer[]): Promise<void> {
    this.controller ??= this.connect().catch((error) => {
      this.controller = undefined;
      throw error;
    });
    await (await this.controller).send(events);
  }

  private async connect(): Promise<Controller> {
    const { controller, socket } = await connectController(this.gate);
    void controller.ended.then(() => {
      socket.destroy();
      [this.controller, this.held] = [undefined, 0];
    });
    return controller;
  }
}
