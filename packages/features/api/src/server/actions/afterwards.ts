import { DONE, PNG } from "../answers.ts";
import type { Action, AnyAction, Property } from "./action.ts";
import { letRespond, lookFor, MAX_SIZE, STILL_MS, stillness, takePicture } from "./looking.ts";

const STILL_LIMIT_MS = 3000;

const SCREENSHOT: Property = {
  type: "string",
  enum: ["still", "now"],
  description:
    'Also return the screen afterwards. "still" first waits up to 3 s for it to stop changing, and suits most cases. "now" is quicker, but the application may not have drawn its response yet.',
};

interface Afterwards {
  screenshot?: "still" | "now";
  maxSize?: number;
}

/** Lets an action return the screenshot that follows it. */
export function withScreenshot<Args>(action: Action<Args>): AnyAction {
  const answers = action.route.response as { 200?: { description: string } };
  const { description, ...data } = answers[200] ?? {};
  const content = { "image/png": PNG, ...(description && { "application/json": { schema: data } }) };
  const response = { ...(!description && DONE), 200: { description: description ?? "The screenshot.", content } };
  return {
    ...action,
    route: { ...action.route, response },
    properties: { ...action.properties, screenshot: SCREENSHOT, maxSize: MAX_SIZE },
    async run(args: Args & Afterwards, call) {
      const outcome = await action.run(args, call);
      if (!args.screenshot) return outcome;
      const session = await call.desktop.reach();
      await letRespond(session);
      const isMoving =
        args.screenshot === "still" &&
        !(await lookFor(stillness(session, {}, STILL_MS), STILL_LIMIT_MS, call.checkpoint));
      const picture = await takePicture(session, { maxSize: args.maxSize }, call.checkpoint);
      if (isMoving) picture.caption += " The screen was still changing.";
      return { ...outcome, picture };
    },
  };
}
