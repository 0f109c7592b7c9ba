import { objectOf } from "../answers.ts";
import type { Action, NoArguments, Property } from "./action.ts";
import { withScreenshot } from "./afterwards.ts";
import { findWindow, lookFor } from "./looking.ts";

/** How long the window manager and the application get to respond. */
const RESPONSE_MS = 2000;

const [integer, string, boolean] = [{ type: "integer" }, { type: "string" }, { type: "boolean" }];
export const WINDOW = objectOf({
  ...{ id: integer, title: string, class: string, x: integer, y: integer, width: integer, height: integer },
  ...{ isActive: boolean, isMinimised: boolean, isMain: boolean },
});
const WINDOWS = { type: "array", items: WINDOW };
const ID: Property = { type: "integer", minimum: 0, description: "The window's id, from list_windows." };

const answerWith = (flag: string): object => ({
  200: { description: "Whether it worked, and the windows now.", ...objectOf({ [flag]: boolean, windows: WINDOWS }) },
});

export const listWindows: Action<NoArguments> = {
  name: "list_windows",
  title: "List the windows",
  description:
    "Lists the windows, oldest first, each with its id, title and place in pixels of the screen. The one with isActive gets the keys. Menus are not listed.",
  route: { method: "GET", url: "/windows", response: { 200: { description: "The list.", ...WINDOWS } } },
  properties: {},
  effect: "reads",
  run: async (_, { desktop }) => ({ data: await (await desktop.reach()).windows() }),
};

export const focusWindow = withScreenshot<{ window: number }>({
  name: "focus_window",
  title: "Focus a window",
  description:
    "Restores a window, raises it and gives it the keyboard. If isFocused comes back false, a dialog of that window probably keeps the focus.",
  route: { method: "POST", url: "/windows/focus", response: answerWith("isFocused") },
  properties: { window: ID },
  required: ["window"],
  effect: "adjusts",
  run: ({ window }, call) =>
    call.input.inTurn(call, async (session) => {
      await findWindow(session, window);
      session.activate(window);
      const look = async (): Promise<boolean> =>
        (await session.windows()).some(({ id, isActive }) => id === window && isActive);
      const isFocused = (await lookFor(look, RESPONSE_MS, call.checkpoint)) ?? false;
      return { data: { isFocused, windows: await session.windows() } };
    }),
});

export const closeWindow = withScreenshot<{ window: number }>({
  name: "close_window",
  title: "Close a window",
  description:
    "Asks a window to close, as its close button does. If isClosed comes back false, the application may be asking about unsaved work. Closing its last window usually ends the application, and this server with it.",
  route: { method: "POST", url: "/windows/close", response: answerWith("isClosed") },
  properties: { window: ID },
  required: ["window"],
  effect: "changes",
  run: ({ window }, call) =>
    call.input.inTurn(call, async (session) => {
      await findWindow(session, window);
      session.close(window);
      const look = async (): Promise<boolean> => (await session.windows()).every(({ id }) => id !== window);
      const isClosed = (await lookFor(look, RESPONSE_MS, call.checkpoint)) ?? false;
      return { data: { isClosed, windows: await session.windows() } };
    }),
});
