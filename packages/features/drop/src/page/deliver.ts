import type { Arrival } from "@baseimage-gui/file-manager/landing";
import { type ChannelClient, t, toast, viewOnly } from "@baseimage-gui/page";
import {
  type Aim,
  type Answer,
  type Drop,
  type Failure,
  MOST_LIST_BYTES,
  MOST_PATHS,
  type Point,
} from "../protocol.ts";

async function ask(client: ChannelClient | undefined, request: Aim | Drop, body?: Uint8Array): Promise<Answer> {
  return (await client?.ask<Answer>(request, body).catch(() => undefined)) ?? { failure: "failed" };
}

const REASONS: Record<Failure, string> = {
  refused: t("The application takes no dropped files there."),
  silent: t("The application did not answer the drop."),
  moved: t("The window that you dropped on has moved, closed or been covered."),
  tooMany: t("That is too many files to drop into a window at once."),
  forbidden: t("The file manager's rules keep these files from the application."),
  busy: t("The drop did not reach the application."),
  failed: t("The drop did not reach the application."),
};

function dropPaths(client: ChannelClient | undefined, paths: string[], aim: Point & Answer): Promise<Answer> | Answer {
  const { x, y, window } = aim;
  if (window === undefined) return aim;
  const list = new TextEncoder().encode(JSON.stringify(paths));
  if (paths.length > MOST_PATHS || list.length > 2 * MOST_LIST_BYTES) return { failure: "tooMany" };
  return ask(client, { type: "drop", window, x, y }, list);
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
  toast(`${REASONS[failure]} ${advice}`, { kind: "error" });
}
