import { signal } from "@preact/signals";
import type { Companion } from "./companion.ts";

/** Undefined without a connection, and with a server that is not ours. */
export const companion = signal<Companion | undefined>();
