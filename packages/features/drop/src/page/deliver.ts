import type { Arrival } from "@baseimage-gui/file-manager/landing";
import { type ChannelClient, isConnected, onMessage, t, toast, viewOnly } from "@baseimage-gui/page";
import { type Aim, type Answer, type Drop, type Failure, MOST_PATHS, type Path, type Point } from "../protocol.ts";

type Result = Pick<Answer, "window" | "failure">;

const waiting = new Map<number, (result: Result) => void>();
let lastId = 0;

onMessage<Answer>(["dropAnswer"], (answer) => waiting.get(answer.id)?.(answer));
isConnected.subscribe((connected) => {
  if (!connected) for (const resolve of waiting.values()) resolve({ failure: "failed" });
});

function ask(client: ChannelClient | undefined, request: Omit<Aim, "id"> | Omit<Drop, "id">): Promise<Result> {
  if (!client) return Promise.resolve({ failure: "failed" });
  const id = ++lastId;
  client.sendMessage({ ...request, id });
  return new Promise<Result>((resolve) => waiting.set(id, resolve)).finally(() => waiting.delete(id));
}

function reasonFor(failure: Failure): string {
  switch (failure) {
    case "refused":
      return t("The application takes no dropped files there.");
    case "silent":
      return t("The application did not answer the drop.");
    case "moved":
      return t("The window that you dropped on has moved, closed or been covered.");
    case "tooMany":
      return t("That is too many files to drop into a window at once.");
    case "forbidden":
      return t("The file manager's rules keep these files from the application.");
    default:
      return t("The drop did not reach the application.");
  }
}

function dropPaths(client: ChannelClient | undefined, paths: string[], aim: Point & Result): Promise<Result> | Result {
  const { x, y, window } = aim;
  if (window === undefined) return aim;
  if (paths.length > MOST_PATHS) return { failure: "tooMany" };
  for (const path of paths) client?.sendMessage<Path>({ type: "dropPath", path });
  return ask(client, { type: "drop", window, x, y });
}

/** Notes the window at the point now, and drops the files there once they are uploaded. */
export async function deliver(
  currentClient: () => ChannelClient | undefined,
  point: Point,
  arrival: Promise<Arrival | undefined>,
): Promise<void> {
  const [aim, arrived] = await Promise.all([ask(currentClient(), { type: "dropAim", ...point }), arrival]);
  if (!arrived || viewOnly.value) return;
  const { failure } = await dropPaths(currentClient(), arrived.paths, { ...point, ...aim });
  if (!failure) return;
  const advice = t("Open what you dropped from {folder}.", { folder: arrived.folderName });
  toast(`${reasonFor(failure)} ${advice}`, { kind: "error" });
}
