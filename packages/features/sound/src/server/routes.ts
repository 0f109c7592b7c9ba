import type { FastifyInstance } from "fastify";
import { serveSound } from "./broadcast.ts";

export async function routes(app: FastifyInstance): Promise<void> {
  const options = { websocket: true, config: { isForGuests: true } } as const;
  app.get<{ Querystring: { codec?: string } }>("/websockify-audio", options, (socket, { query }) =>
    serveSound(socket, query.codec === "opus"),
  );
}
