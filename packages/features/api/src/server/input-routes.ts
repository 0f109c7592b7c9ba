import { quote } from "@baseimage-gui/errors";
import type { VncGate } from "@baseimage-gui/web";
import { NOTHING_DONE } from "@baseimage-gui/web";
import type { Session } from "@baseimage-gui/x-client";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { attend, type Checkpoint } from "./attend.ts";
import { BUTTONS, Input, WHEEL } from "./input.ts";
import { parseCombination } from "./keys.ts";
import { DONE, failure, objectOf } from "./shared.ts";
import { reachApplication } from "./waking.ts";

const TEXT_LIMIT = 10_000;
const consequence = NOTHING_DONE;

const ACTIONS = {
  move: () => [],
  click: (button: number) => [button, -button],
  "double-click": (button: number) => [button, -button, button, -button],
  down: (button: number) => [button],
  up: (button: number) => [-button],
};

interface Pointing {
  x: number;
  y: number;
  action?: keyof typeof ACTIONS;
  button?: keyof typeof BUTTONS;
  scroll?: keyof typeof WHEEL;
  steps: number;
}

const TYPE = {
  summary: "Type text into the window that has the focus",
  body: objectOf({
    text: {
      type: "string",
      maxLength: TEXT_LIMIT,
      description: "Any Unicode. Of the control characters, only line ends and tabs.",
    },
  }),
  response: DONE,
};
const KEY = {
  summary: "Press a key or a combination",
  body: objectOf({
    key: {
      type: "string",
      maxLength: 100,
      description: 'Characters or X keysym names, joined by +, such as "ctrl+s" or "Return".',
    },
  }),
  response: DONE,
};
const coordinate = { type: "integer", minimum: 0 };
const POINTER = {
  summary: "Move the pointer, and click or scroll there",
  body: objectOf(
    {
      x: coordinate,
      y: coordinate,
      action: {
        type: "string",
        enum: Object.keys(ACTIONS),
        description: "By default a click if a button is given, else a move.",
      },
      button: { type: "string", enum: Object.keys(BUTTONS), description: "By default the left one." },
      scroll: { type: "string", enum: Object.keys(WHEEL) },
      steps: { type: "integer", minimum: 1, maximum: 100, default: 1, description: "How far to scroll." },
    },
    ["x", "y"],
  ),
  response: DONE,
};

export async function inputRoutes(app: FastifyInstance, { gate }: { gate: VncGate }): Promise<void> {
  const input = new Input(gate);
  let latest: Promise<unknown> = Promise.resolve();
  /** Two texts must not get mixed. */
  const inTurn = (
    request: FastifyRequest,
    action: (session: Session, checkpoint: Checkpoint) => Promise<void>,
  ): Promise<void> =>
    attend(request, (checkpoint) => {
      const done = latest.then(reachApplication).then((session) => {
        checkpoint();
        return action(session, checkpoint);
      });
      latest = done.catch(() => {});
      return done;
    });

  app.post<{ Body: { text: string } }>("/type", { schema: TYPE }, async (request, reply) => {
    const { text } = request.body;
    const odd = /(?![\r\n\t])[\p{Cc}\p{Cs}]/u.exec(text)?.[0];
    if (odd)
      throw failure(400, {
        what: `The text holds ${quote(odd)}, which no key types.`,
        consequence,
        fix: "Use /api/key for keys.",
      });
    await inTurn(request, (session, checkpoint) => input.type(text, session, checkpoint));
    return reply.code(204).send();
  });

  app.post<{ Body: { key: string } }>("/key", { schema: KEY }, async (request, reply) => {
    const { key } = request.body;
    const keysyms = parseCombination(key);
    const fix = 'Use characters or X keysym names, joined by +, such as "ctrl+s" or "Return".';
    if (!keysyms) throw failure(400, { what: `${quote(key)} names no key.`, consequence, fix });
    await inTurn(request, () => input.press(keysyms));
    return reply.code(204).send();
  });

  app.post<{ Body: Pointing }>("/pointer", { schema: POINTER }, async (request, reply) => {
    const { x, y, button, action = button ? "click" : "move", scroll, steps } = request.body;
    await inTurn(request, async (session, checkpoint) => {
      const { width, height } = await session.screenSize();
      checkpoint();
      if (x >= width || y >= height) {
        throw failure(400, {
          what: `${x}, ${y} is off the screen.`,
          consequence,
          fix: `Stay within ${width}×${height}.`,
        });
      }
      const turns = scroll ? Array.from({ length: steps }, () => ACTIONS.click(WHEEL[scroll])).flat() : [];
      await input.point(x, y, [...ACTIONS[action](BUTTONS[button ?? "left"]), ...turns], session);
    });
    return reply.code(204).send();
  });
}
