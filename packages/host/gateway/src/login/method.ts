import type { Client } from "@baseimage-gui/http/proxies";
import type { Ending } from "@baseimage-gui/protocol";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";

/** Gives the browser a session, and sends it on to `next`. */
export type Admit = (reply: FastifyReply, user: string, credential: string, next: unknown) => Promise<FastifyReply>;

/** One way to log in. */
export interface Method {
  /** What a session of this user must hold. Undefined if they may not enter. */
  credentialOf(user: string): string | undefined;
  /** What it means when that changes, if users can be told. */
  credentialChange?: Ending;
  /** Answers someone who has no session, and wants to go to `next`. `ending` is that of the session before. */
  meet(request: FastifyRequest, reply: FastifyReply, next: string, ending: Ending | undefined): Promise<FastifyReply>;
  addRoutes?(app: FastifyInstance, admit: Admit): void;
  /** For a method that names the user in each request. */
  userIn?(request: FastifyRequest["raw"], visitor: Client): string | undefined;
  /** Reads the accounts again, every second or so and when one is missed. It never rejects. */
  refresh?(): Promise<void>;
}
