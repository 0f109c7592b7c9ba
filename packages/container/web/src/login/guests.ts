import type { Ending } from "@baseimage-gui/protocol";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Check } from "../access/check.ts";

/** The way in for those who are not logged in, which a feature supplies. */
export interface Guests {
  /** Lets a guest in. Anyone else meets `otherwise`. */
  admit(request: FastifyRequest, reply: FastifyReply, otherwise: Check): FastifyReply | undefined;
  /** Why a browser that was a guest is none any more. */
  endingOf(request: FastifyRequest): Ending | undefined;
  /** Ends all that this browser holds as a guest, and nothing of anyone else's. */
  dismiss(reply: FastifyReply, ending: Ending): void;
}

export const NO_GUESTS: Guests = {
  admit: (request, reply, otherwise) => otherwise(request, reply),
  endingOf: () => undefined,
  dismiss: () => {},
};
