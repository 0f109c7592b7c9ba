import type { Display, XEvent } from "@baseimage-gui/x-client/library";
import type { Layout } from "./layout.ts";
import { CLOSED, type Options, TIMED_OUT } from "./options.ts";
import { openWindow } from "./window.ts";

const KEYSYMS = { space: 0x20, tab: 0xff09, enter: 0xff0d, escape: 0xff1b, left: 0xff51, right: 0xff53, pad: 0xff8d };
const SHIFT = 1;
const LEFT_BUTTON = 1;

/** Shows the dialog, and resolves with the exit code that the user's answer stands for. */
export async function ask(display: Display, options: Options, layout: Layout): Promise<number> {
  const window = await openWindow(display, options.title, layout);
  const { promise, resolve } = Promise.withResolvers<number>();
  const count = options.buttons.length;
  let focused = Math.max(
    options.buttons.findIndex(({ status }) => status === 0),
    0,
  );
  let pressed = -1;

  const choose = (at: number): void => {
    const button = options.buttons[at];
    if (button) resolve(button.status);
  };
  const focus = (at: number): void => {
    focused = (at + count) % count;
    window.show(layout.paint(focused));
  };
  const buttonAt = ({ x, y }: XEvent): number =>
    layout.buttons.findIndex((box) => x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height);

  const onKey = (keysym: number, isShifted: boolean): void => {
    if (keysym === KEYSYMS.escape && options.closesOnEscape) resolve(CLOSED);
    else if ([KEYSYMS.enter, KEYSYMS.pad, KEYSYMS.space].includes(keysym)) choose(focused);
    else if (keysym === KEYSYMS.left || (keysym === KEYSYMS.tab && isShifted)) focus(focused - 1);
    else if (keysym === KEYSYMS.right || keysym === KEYSYMS.tab) focus(focused + 1);
  };

  display.client.on("event", async (event) => {
    if (window.isCloseRequest(event)) resolve(CLOSED);
    else if (event.name === "Expose") focus(focused);
    else if (event.name === "KeyPress") onKey(await window.keysymOf(event), (event.buttons & SHIFT) !== 0);
    else if (event.name === "ButtonPress" && event.keycode === LEFT_BUTTON) pressed = buttonAt(event);
    else if (event.name === "ButtonRelease" && event.keycode === LEFT_BUTTON && buttonAt(event) === pressed)
      choose(pressed);
  });
  if (options.timeout > 0) setTimeout(resolve, options.timeout * 1000, TIMED_OUT);
  return promise;
}
