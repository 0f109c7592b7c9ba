import type { ApplicationState, Ending, TrayItem, WindowSummary } from "@baseimage-gui/protocol";
import { computed, signal } from "@preact/signals";
import type { ScreenClient } from "./screen-client.ts";

export type Status =
  | { name: "connecting" | "connected" }
  /** The session or the link is over, for whatever reason. */
  | { name: "expired"; ending: Ending | undefined }
  /** Without `submit`, the password is being checked. */
  | { name: "password"; problem?: string; submit?(password: string): void }
  /** Without a connection. `retry` does not wait for the next attempt. */
  | { name: "reconnecting" | "disconnected" | "displaced" | "blocked" | "stopped"; retry(): void }
  /** `reason` is in the viewer's language, or is another server's own text. */
  | { name: "refused"; reason: string; retry(): void };

export const status = signal<Status>({ name: "connecting" });
export const isConnected = computed(() => status.value.name === "connected");
/** From then on, the page shows nothing that was the user's. */
export const hasEnded = computed(() => status.value.name === "expired");
/** Whether webdata.json has been read. */
export const knowsServer = signal(false);

/** Undefined without a connection. */
export const client = signal<ScreenClient | undefined>();
export { channel } from "./current-channel.ts";

/** Whether the application has shown a window since it was started. */
export const hasShownWindow = signal(false);
export const application = signal<ApplicationState>("running");
/** It changes with each launch of the application. */
export const launches = signal(0);
/** Undefined until the server has said. */
export const windows = signal<WindowSummary[] | undefined>();
export const trayItems = signal<TrayItem[]>([]);
export const leastScreen = signal({ width: 0, height: 0 });
