import type { ChannelMessage } from "@baseimage-gui/protocol";
import type { ClipboardAccess } from "@baseimage-gui/session/clipboard-access";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Feature, Settings, SettingsTable } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import type { VncGate } from "./access/vnc-gate.ts";
import type { Login } from "./login/index.ts";
import type { Channel } from "./viewer/channel.ts";
import type { Viewers } from "./viewer/viewers.ts";

/** What a feature is handed. */
export interface ServerContext<Values = Settings, Uses = object> {
  settings: Values;
  /** The declarations of all settings. */
  table: SettingsTable;
  desktop: Desktop;
  clipboard: ClipboardAccess;
  gate: VncGate;
  /** What `start` has returned for each of the features that it names, if that is on. */
  uses: Partial<Uses>;
}

export interface RouteContext<Values = Settings> extends ServerContext<Values> {
  viewers: Pick<Viewers, "list">;
  /** Undefined where there is no login. */
  login: Login | undefined;
}

/** A feature has any of these. */
export interface FeatureCode<Values, State, Uses, In extends ChannelMessage, Out extends ChannelMessage> {
  /** Its result goes to the other two, and to the features that use this one. */
  start?(context: ServerContext<Values, Uses>): State | Promise<State>;
  /** The guard stands before each route. */
  routes?(app: FastifyInstance, context: RouteContext<Values>, state: NoInfer<State>): Promise<void>;
  channel?: Channel<In, Out, NoInfer<State>>;
}

/** A feature's part in the web server. */
export interface ServerFeature<
  State = unknown,
  Values = Settings,
  Uses = Record<string, unknown>,
  In extends ChannelMessage = never,
  Out extends ChannelMessage = never,
> extends Feature<Values> {
  uses?: { [Name in keyof Uses]: ServerFeature<Uses[Name]> };
  /** Called only if the feature is on. */
  load(): Promise<FeatureCode<Values, State, Uses, In, Out>>;
  /** The application looks for it as it starts, so it is started before that. */
  isNeededAtStart?: boolean;
}

/** Hides the types of a feature's own settings and messages. `settingsOf` sees to it that the values are there. */
export const serverFeature = <State, Values, Uses, In extends ChannelMessage, Out extends ChannelMessage>(
  feature: ServerFeature<State, Values, Uses, In, Out>,
): ServerFeature<State> => feature as unknown as ServerFeature<State>;

export interface StartedFeature extends Awaited<ReturnType<ServerFeature["load"]>> {
  name: string;
  state: unknown;
}

/** Returns what starts those of some features that are on: each once, and after those that it uses. */
export function featureStarter(context: ServerContext): (features: ServerFeature[]) => Promise<StartedFeature[]> {
  const started = new Map<ServerFeature, Promise<StartedFeature>>();
  async function start({ name, load, uses: named = {} }: ServerFeature): Promise<StartedFeature> {
    const uses: Record<string, unknown> = {};
    for (const [key, used] of Object.entries(named)) uses[key] = (await startAll([used]))[0]?.state;
    const code = await load();
    return { ...code, name, state: await code.start?.({ ...context, uses }) };
  }
  function startAll(features: ServerFeature[]): Promise<StartedFeature[]> {
    const wanted = features.filter(({ isOn }) => isOn(context.settings));
    for (const feature of wanted) if (!started.has(feature)) started.set(feature, start(feature));
    return Promise.all(wanted.map((feature) => started.get(feature) as Promise<StartedFeature>));
  }
  return startAll;
}
