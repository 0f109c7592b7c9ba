// What the filter reads and writes, in the form of V8's serializer.
import type { Layout } from "../layout.ts";
import type { Fault } from "../protocol.ts";

export interface Order {
  documents: Buffer[];
  layout: Layout;
}

export type Outcome = { pdf: Buffer } | { fault: Fault; what: string; fix: string };
