import type { Hold, Visitor } from "../access/visitor.ts";
import type { Role } from "./channel.ts";

/** What the parts of a viewer need of it. */
export interface Connection {
  readonly role: Role;
  readonly visitor: Visitor;
  readonly ended: AbortSignal;
  /** Its account in the budget for memory. */
  readonly hold: Hold;
  toViewer(bytes: Buffer, onSent: () => void): void;
  /** Closes it for a fault of its own. The reason completes "was closed, because". */
  drop(reason: string): void;
}
