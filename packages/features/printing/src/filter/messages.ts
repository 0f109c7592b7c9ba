// What the filter reads and writes, in JSON. The documents are at descriptor 3, and the PDF goes to descriptor 4.
import type { Layout } from "../layout.ts";
import type { Fault } from "../protocol.ts";

export interface Order {
  documentLengths: number[];
  layout: Layout;
}

export type Outcome = { length: number } | { fault: Fault; what: string; fix: string };
