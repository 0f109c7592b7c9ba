import { onMessage, type PageFeature, reportLoadFailure } from "@baseimage-gui/page";
import type { AgentState } from "../protocol.ts";
import type { takeState } from "./controls.tsx";

/** The server speaks first, and only during a pause or once an agent has called. */
export const api: PageFeature = () => {
  let loading: Promise<typeof takeState | undefined> | undefined;
  onMessage<AgentState>(["agentState"], async (state, _, client) => {
    loading ??= import("./controls.tsx").then(({ start }) => start()).catch(() => void reportLoadFailure());
    (await loading)?.(state, client);
  });
};
