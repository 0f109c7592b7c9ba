import type { FastifyReply, FastifyRequest } from "fastify";

/** One of the guard's checks. Returns the reply if it has answered the request, and undefined to let it go on. */
export type Check = (request: FastifyRequest, reply: FastifyReply) => FastifyReply | undefined;
