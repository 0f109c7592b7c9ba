// The encoder process. The web server starts it when someone works or something moves, and ends it after that.
import { errorMessage } from "@baseimage-gui/errors";
import { preferForOomKill } from "@baseimage-gui/memory";
import { Connection } from "@baseimage-gui/x-client/connection";
import { MASKS } from "@baseimage-gui/x-client/library";
import type { FilmStreams } from "./film-streams.ts";
import { HEARTBEAT_MS, type Order, type PageOrder, type Report } from "./messages.ts";
import { PageFeed } from "./page-feed.ts";
import { PointerFollower } from "./pointer.ts";
import { Screen } from "./screen.ts";

const USUAL_FRAME_RATE = 60;

const report = (message: Report): void => void process.send?.(message);

/** Unlike process.exit(), this waits for no thread. */
const leave = (): void => void process.kill(process.pid, "SIGKILL");

let isOutdated = false;
function giveUp(): void {
  isOutdated = true;
  process.send?.({ type: "outdated" } satisfies Report, leave);
}

async function main(): Promise<void> {
  const x = await Connection.open(process.env.DISPLAY ?? ":0");
  void x.closed.then(giveUp);
  x.client.ChangeWindowAttributes(x.root, { eventMask: MASKS.StructureNotify });
  const [size, xtest, fixes, frameRate] = await Promise.all([
    x.sizeOf(x.root),
    x.extension("xtest"),
    x.extension("fixes"),
    x.vncParameter("FrameRate"),
  ]);
  x.on("event", ({ name, wid1, width, height }) => {
    if (name === "ConfigureNotify" && wid1 === x.root && (width !== size.width || height !== size.height)) giveUp();
  });
  // VNC goes on while a program has grabbed the server, as one does to let the user drag a frame.
  xtest.GrabControl(true);
  const screen = await Screen.open(x, size);
  const feed = new PageFeed(screen, Number(frameRate ?? USUAL_FRAME_RATE), report);
  const pointer = new PointerFollower(x, fixes, report);
  let film: Promise<FilmStreams> | undefined;

  async function serve(order: PageOrder): Promise<void> {
    const { page } = order;
    if (order.type === "join") await feed.join(page, (await pointer.find()).box);
    else if (order.type === "begin") await feed.begin(page, order.inexact, order.doubtful);
    else if (order.type === "ready") feed.setReady(page, order.link);
    else if (order.type === "withhold") feed.withhold(page, order.parts);
    else await feed.leave(page, (await pointer.find()).box);
  }

  process.on("message", (order: Order) => {
    if ("page" in order) return screen.inTurn(() => serve(order));
    if (order.type === "followPointer") return pointer.setOn(order.isOn);
    // Most runs never need the codec's libraries.
    film ??= import("./film-streams.ts").then(({ FilmStreams }) => new FilmStreams(x, screen, report));
    return film.then((streams) => streams.carryOut(order));
  });
  report({ type: "started", width: size.width, height: size.height });
  setInterval(() => report({ type: "alive", behind: feed.behind }), HEARTBEAT_MS);
}

process.on("disconnect", leave).on("uncaughtException", (error) => {
  // The requests that were under way fail then.
  if (isOutdated) return;
  console.error(errorMessage(error));
  leave();
});
preferForOomKill();
void main();
