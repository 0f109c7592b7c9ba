import { readFileSync } from "node:fs";

/** For a container's `files`. The program's head says how it is used. */
export const PAPER = { "/paper.py": readFileSync(new URL("paper.py", import.meta.url)) };
