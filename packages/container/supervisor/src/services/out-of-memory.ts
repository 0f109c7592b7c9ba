import type { Explanation } from "@baseimage-gui/errors";
import { countOomKills } from "@baseimage-gui/memory";
import type { Ending } from "./service-process.ts";

let killsSeen = 0;

/** The kernel does not say whom it has killed, so this claims no more than its count does. */
export function explainKill(name: string, { signal }: Ending): Explanation | undefined {
  if (signal !== "SIGKILL" || countOomKills() <= killsSeen) return undefined;
  killsSeen++;
  return {
    what: "The container has run out of memory, and the kernel has killed a process.",
    consequence: `That is probably why the service '${name}' has ended.`,
    fix: 'Give the container more memory, as with "--memory".',
  };
}
