import type { Client } from "@baseimage-gui/http/proxies";
import type { Access } from "@baseimage-gui/protocol";

/** Says how many bytes of one kind a connection makes us hold now. */
export type Hold = (kind: string, bytes: number) => void;

/** Who a request comes from. The guard fills it in before any route runs. */
export interface Visitor extends Client {
  /** A hostile site may have sent this by DNS rebinding, and reads the answer. */
  mayBeRebound?: boolean;
  /** Undefined where there is no login, and on public routes. */
  user?: string;
  via?: "password" | "VNC password" | "proxy" | "token" | "link";
  /** The share link that a guest came by. A guest has no `user`. */
  link?: { id: string; access: Access };
  /** Aborted when the right to be here ends, with an `Ending` if one is known. The guard then closes the connections. */
  ended?: AbortSignal;
  /** Looks again, for an action that happens some time after its request began. `ended` may be a second late. */
  isStillAllowed?(): boolean;
}

/** Whoever has the VNC password for watching counts as a guest of this link, and so gets no more than one. */
export const WATCHERS_LINK = { id: "VNC password", access: "view" } as const;

/** Only a page of our own origin can read its token, which thus proves that a request is not another site's. */
export interface PageTokens {
  of(visitor: Pick<Visitor, "via" | "link">): string;
  /** Whether this is the visitor's, or that of someone with more rights. */
  accepts(visitor: Visitor, given: string): boolean;
}

declare module "fastify" {
  interface FastifyInstance {
    pageTokens: PageTokens;
  }
  /** What a route may say in its `config`. Without it, the route needs the login or the VNC password. */
  interface FastifyContextConfig {
    isPublic?: boolean;
    isForGuests?: boolean;
    /** The longest message that a WebSocket takes, in bytes. One without it only sends. */
    messageLimit?: number;
  }
  interface FastifyRequest {
    visitor: Visitor;
    /** For a WebSocket: its account in the budget for memory. */
    hold: Hold;
  }
}
