import type { Feature, Settings, SettingsTable } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import type { Login } from "./login/index.ts";
import type { VncGate } from "./viewer/vnc-gate.ts";

export interface ServerContext<Values = Settings> {
  settings: Values;
  /** The declarations of all settings. */
  table: SettingsTable;
  gate: VncGate;
  /** The VNC port, if the X server listens there by itself. */
  directPort: number | null;
  /** Undefined where there is no login. */
  login?: Login;
}

/** A feature's part in the web server. */
export interface ServerFeature<Values = Settings> extends Feature<Values> {
  /** Called only if the feature is on. The guard stands before every route of the fastify plugin. */
  load(): Promise<{ routes(app: FastifyInstance, context: ServerContext<Values>): Promise<void> }>;
  /** The application looks for it as it starts, so it is loaded before that. */
  isNeededAtStart?: boolean;
}

/** Hides the types of a feature's own settings. `settingsOf` sees to it that their values are there. */
export const serverFeature = <Values>(feature: ServerFeature<Values>): ServerFeature =>
  feature as unknown as ServerFeature;
