import { setTimeout as delay } from "node:timers/promises";
import type { Session } from "@baseimage-gui/session/session";
import { DONE } from "../answers.ts";
import { BUTTONS, WHEEL } from "../input.ts";
import type { Action, Call, Outcome, Property } from "./action.ts";
import { withScreenshot } from "./afterwards.ts";
import { keysymsOf } from "./keyboard.ts";
import { coordinate, letRespond } from "./looking.ts";
import { parseView, toScreen, VIEW, type View } from "./view.ts";

/** Toolkits begin a drag only after some motion, and a target must have answered before the drop. */
const [DRAG_STEPS, DRAG_STEP_MS, DROP_MS] = [12, 15, 100];

type Button = keyof typeof BUTTONS;
type Direction = keyof typeof WHEEL;

interface Point {
  x: number;
  y: number;
  view?: string;
}
type Held = Point & { hold?: string };

const XY = { x: coordinate("Pixels from the left."), y: coordinate("Pixels from the top.") };
const POINT = { ...XY, view: VIEW };
const BUTTON: Property = { type: "string", enum: Object.keys(BUTTONS), description: "By default the left one." };
const HOLD: Property = {
  type: "string",
  maxLength: 100,
  description: 'Keys to hold meanwhile, such as "ctrl" or "ctrl+shift".',
};
const DIRECTION: Property = { type: "string", enum: Object.keys(WHEEL), description: "Which way to scroll." };
const STEPS: Property = {
  type: "integer",
  minimum: 1,
  maximum: 100,
  default: 1,
  description: "How many notches of the wheel.",
};

const clicks = (button: number, count: number): number[] =>
  Array.from({ length: count }, () => [button, -button]).flat();

async function withPointer(
  { view, hold }: Held,
  call: Call,
  plan: (view: View, session: Session) => () => Promise<void>,
): Promise<Outcome> {
  const keysyms = hold ? keysymsOf(hold) : [];
  const { input, checkpoint } = call;
  await input.inTurn(call, async (session) => {
    // Planning checks the places, before any key goes down.
    const work = plan(parseView(view, await session.screenSize()), session);
    checkpoint();
    await input.holding(keysyms, work);
  });
  return {};
}

/** Moves there, and then presses (a positive number) and releases (a negative one) these buttons in turn. */
const pointAt = (point: Held, changes: number[], call: Call): Promise<Outcome> =>
  withPointer(point, call, (view, session) => {
    const { x, y } = toScreen(view, point.x, point.y);
    return () => call.input.point(x, y, changes, session);
  });

export const click = withScreenshot<Held & { button?: Button; count: number }>({
  name: "click",
  title: "Click",
  description: "Moves the pointer to a place and clicks there. Find the place in a recent screenshot.",
  route: { method: "POST", url: "/click", response: DONE },
  properties: {
    ...POINT,
    button: BUTTON,
    count: {
      type: "integer",
      minimum: 1,
      maximum: 3,
      default: 1,
      description: "2 is a double click, and 3 a triple one.",
    },
    hold: HOLD,
  },
  required: ["x", "y"],
  effect: "changes",
  run: ({ button = "left", count, ...point }, call) => pointAt(point, clicks(BUTTONS[button], count), call),
});

export const move = withScreenshot<Point>({
  name: "move",
  title: "Move the pointer",
  description: "Moves the pointer without clicking, for example to show a tooltip or a submenu.",
  route: { method: "POST", url: "/move", response: DONE },
  properties: POINT,
  required: ["x", "y"],
  effect: "adjusts",
  run: ({ x, y, view }, call) => pointAt({ x, y, view }, [], call),
});

export const scroll = withScreenshot<Held & { direction: Direction; steps: number }>({
  name: "scroll",
  title: "Scroll",
  description: "Turns the mouse wheel over a place. A notch is about three lines.",
  route: { method: "POST", url: "/scroll", response: DONE },
  properties: { ...POINT, direction: DIRECTION, steps: STEPS, hold: HOLD },
  required: ["x", "y", "direction"],
  effect: "changes",
  run: ({ direction, steps, ...point }, call) => pointAt(point, clicks(WHEEL[direction], steps), call),
});

export const drag = withScreenshot<Held & { toX: number; toY: number; button?: Button }>({
  name: "drag",
  title: "Drag",
  description: "Presses a button at x, y, moves in a straight line to toX, toY, and releases it there.",
  route: { method: "POST", url: "/drag", response: DONE },
  properties: {
    ...POINT,
    toX: coordinate("Where it ends, in pixels from the left."),
    toY: coordinate("Where it ends, in pixels from the top."),
    button: BUTTON,
    hold: HOLD,
  },
  required: ["x", "y", "toX", "toY"],
  effect: "changes",
  run: ({ toX, toY, button = "left", ...start }, call) =>
    withPointer(start, call, (view, session) => {
      const { input, checkpoint } = call;
      const [from, to] = [toScreen(view, start.x, start.y), toScreen(view, toX, toY)];
      const travel = async (): Promise<void> => {
        await input.point(from.x, from.y, [BUTTONS[button]], session);
        for (let step = 1; step <= DRAG_STEPS; step++) {
          await delay(DRAG_STEP_MS);
          checkpoint();
          const between = (a: number, b: number): number => Math.round(a + ((b - a) * step) / DRAG_STEPS);
          await input.point(between(from.x, to.x), between(from.y, to.y), [], session);
        }
        await letRespond(session);
        await delay(DROP_MS);
        await input.point(to.x, to.y, [-BUTTONS[button]], session);
      };
      return () => travel().finally(() => input.releaseButtons());
    }),
});

const CHANGES = {
  move: () => [],
  click: (button: number) => clicks(button, 1),
  "double-click": (button: number) => clicks(button, 2),
  down: (button: number) => [button],
  up: (button: number) => [-button],
};

interface Pointing {
  x: number;
  y: number;
  action?: keyof typeof CHANGES;
  button?: Button;
  scroll?: Direction;
  steps: number;
}

/** It is no tool, since a model should not leave a button down while it thinks. */
export const pointer: Action<Pointing> = {
  title: "Move the pointer, and click or scroll there",
  description: "It can also leave a button down.",
  route: { method: "POST", url: "/pointer", response: DONE },
  properties: {
    ...XY,
    action: {
      type: "string",
      enum: Object.keys(CHANGES),
      description: "By default a click if a button is given, else a move.",
    },
    button: BUTTON,
    scroll: DIRECTION,
    steps: STEPS,
  },
  required: ["x", "y"],
  effect: "changes",
  run({ x, y, button, action = button ? "click" : "move", scroll, steps }, call) {
    const turns = scroll ? clicks(WHEEL[scroll], steps) : [];
    return pointAt({ x, y }, [...CHANGES[action](BUTTONS[button ?? "left"]), ...turns], call);
  },
};
