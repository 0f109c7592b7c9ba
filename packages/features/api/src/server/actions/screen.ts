import { quote } from "@baseimage-gui/errors";
import { badInput, failure, objectOf, PNG } from "../answers.ts";
import { reachApplication } from "../waking.ts";
import type { Action } from "./action.ts";
import { withScreenshot } from "./afterwards.ts";
import { AREA, type Area, listTitles, lookFor, MAX_SIZE, STILL_MS, stillness, takePicture } from "./looking.ts";
import { WINDOW } from "./windows.ts";

export const screenshot: Action<Area & { maxSize?: number }> = {
  name: "screenshot",
  title: "Take a screenshot",
  description:
    "Shows the screen, a window or a region, without the pointer. A window is shown with whatever covers it. A scaled or partial picture comes with a view: pass that to click, move, drag or scroll, and use the picture's own coordinates.",
  route: {
    method: "GET",
    url: "/screenshot",
    response: { 200: { description: "A PNG.", content: { "image/png": PNG } } },
  },
  properties: { ...AREA, maxSize: MAX_SIZE },
  effect: "reads",
  run: async (wish, { desktop, checkpoint }) => ({
    picture: await takePicture(await reachApplication(desktop), wish, checkpoint),
  }),
};

interface Waiting extends Area {
  until: "window" | "window-gone" | "still";
  title?: string;
  stillMs: number;
  seconds: number;
}

const timeOut = (what: string, fix: string): Error =>
  failure(409, { what, consequence: "The wait was given up.", fix });

export const wait = withScreenshot<Waiting>({
  name: "wait",
  title: "Wait for a window, or for the screen to stand still",
  description:
    "Waits until a window with a title is open or has gone, or until the screen stops changing. For stillness, a window or a region can be watched alone. It fails if the time runs out.",
  route: {
    method: "POST",
    url: "/wait",
    response: {
      200: { description: "It has happened.", ...objectOf({ waitedMs: { type: "integer" }, window: WINDOW }, []) },
    },
  },
  properties: {
    until: { type: "string", enum: ["window", "window-gone", "still"], description: "What to wait for." },
    title: {
      type: "string",
      minLength: 1,
      maxLength: 512,
      description: "A part of the window's title, in any letter case.",
    },
    stillMs: {
      type: "integer",
      minimum: 50,
      maximum: 10_000,
      default: STILL_MS,
      description: "How many milliseconds without a change count as still. A blinking text cursor is a change.",
    },
    // MCP's clients commonly give up on a call after a minute.
    seconds: { type: "integer", minimum: 1, maximum: 50, default: 10, description: "How long to wait at most." },
    ...AREA,
  },
  required: ["until"],
  effect: "reads",
  async run({ until, title, stillMs, seconds, ...area }, { desktop, checkpoint }) {
    if ((until === "still") !== (title === undefined)) {
      throw badInput(
        `A wait until "${until}" ${title ? "takes no" : "needs a"} title.`,
        'Give a title with "window" and "window-gone" only.',
      );
    }
    const began = performance.now();
    const waited = (): { waitedMs: number } => ({ waitedMs: Math.round(performance.now() - began) });
    const session = await reachApplication(desktop);
    if (title === undefined) {
      if (await lookFor(stillness(session, area, stillMs), seconds * 1000, checkpoint)) return { data: waited() };
      throw timeOut(`The screen kept changing for ${seconds} s.`, "Wait again, lower stillMs, or watch only a region.");
    }
    const look = async (): Promise<object | false> => {
      const window = (await session.windows()).findLast((one) => one.title.toLowerCase().includes(title.toLowerCase()));
      return (until === "window") === (window !== undefined) && { ...waited(), window };
    };
    const data = await lookFor(look, seconds * 1000, checkpoint);
    if (data) return { data };
    const what = `After ${seconds} s, ${until === "window" ? "no" : "a"} window has ${quote(title)} in its title.`;
    throw timeOut(
      what,
      `Wait again, or take a screenshot. The open windows are: ${listTitles(await session.windows())}.`,
    );
  },
});
