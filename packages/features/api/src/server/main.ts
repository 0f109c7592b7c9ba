import type { FileAccess } from "@baseimage-gui/file-manager/access";
import type { Settings } from "@baseimage-gui/settings";
import { type Channel, type ServerContext, warn } from "@baseimage-gui/web";
import swagger from "@fastify/swagger";
import type { FastifyError, FastifyInstance } from "fastify";
import { boolean } from "valibot";
import type { AgentState, PauseRequest } from "../protocol.ts";
import { actionRoutes } from "./action-routes.ts";
import type { Automation } from "./actions/action.ts";
import { actionsFor } from "./actions/index.ts";
import { AgentPause } from "./agent-pause.ts";
import { clipboardRoutes } from "./clipboard-routes.ts";
import { Input } from "./input.ts";
import { limitCalls } from "./limits.ts";
import { mcpRoute } from "./mcp/route.ts";
import { PAUSE_FILE, PauseFile } from "./pause-file.ts";
import { Watchdog } from "./watchdog.ts";

export function start({
  gate,
  desktop,
  clipboard,
  uses,
}: ServerContext<Settings, { fileManager: FileAccess }>): Automation {
  const input = new Input(gate, desktop);
  const pause = new AgentPause(new PauseFile(PAUSE_FILE, warn)).on("pause", () => input.letGo());
  return { desktop, clipboard, input, pause, watchdog: new Watchdog(desktop, pause), files: uses.fileManager };
}

export const channel: Channel<PauseRequest, AgentState, Automation> = {
  receives: { agentPause: { needs: "control", fields: { isPaused: boolean() } } },
  sends: { agentState: { needs: "view", isState: true } },
  open: (page, { pause }) => pause.admit(page),
};

/** The guard has let in only a session or the token. */
export async function routes(app: FastifyInstance, { settings }: ServerContext, automation: Automation): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "baseimage-gui automation API", version: "1" },
      // Relative to this document, so that it holds under a proxy's prefix.
      servers: [{ url: ".." }],
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }],
    },
    stripBasePath: false,
  });
  const countCall = limitCalls(app);

  // The server's own handler keeps the reason of every 5xx to itself, but these are meant for the caller.
  app.setErrorHandler((error: FastifyError, _, reply) => {
    if (![503, 504, 507].includes(error.statusCode ?? 0)) throw error;
    return reply.code(error.statusCode as number).send({ message: error.message });
  });

  const actions = actionsFor({ hasFiles: automation.files !== undefined });
  const prefix = "/api";
  app.get(`${prefix}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
  app.register(actionRoutes, { prefix, actions, automation });
  app.register(clipboardRoutes, { prefix, automation });
  app.register(mcpRoute, { actions, automation, countCall, applicationName: settings.APP_NAME });
}
