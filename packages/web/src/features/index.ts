import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";

export async function featureRoutes(_app: FastifyInstance, _options: { settings: Settings }): Promise<void> {}
