import { readFileSync } from "node:fs";
import type { Explanation } from "@baseimage-gui/errors";
import type { Ending } from "./service-process.ts";

/** Of control groups 2 and 1. */
const COUNTERS = ["/sys/fs/cgroup/memory.events", "/sys/fs/cgroup/memory/memory.oom_control"];
let killsSeen = 0;

function countKills(): number {
  for (const path of COUNTERS) {
    try {
      return Number(/^oom_kill (\d+)/m.exec(readFileSync(path, "latin1"))?.[1] ?? 0);
    } catch {
      // The other version is in use, or the engine shows neither.
    }
  }
  return 0;
}

/** The kernel does not say whom it has killed, so this claims no more than its count does. */
export function explainKill(name: string, { signal }: Ending): Explanation | undefined {
  if (signal !== "SIGKILL" || countKills() <= killsSeen) return undefined;
  killsSeen++;
  return {
    what: "The container has run out of memory, and the kernel has killed a process.",
    consequence: `That is probably why the service '${name}' has ended.`,
    fix: 'Give the container more memory, as with "--memory".',
  };
}
