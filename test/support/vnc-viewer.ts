import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { atEnd } from "./leftovers.ts";

function startProcess(program, args, { killSignal, ...options }) {
  const child = spawn(program, args, options);
  const exit = once(child, "exit");
  atEnd(() => child.kill(killSignal) && exit);
  return child;
}

/** A screen on this machine for real desktop programs. Resolves with the environment that leads to it. */
export async function startXvfb() {
  const server = startProcess("Xvfb", ["-displayfd", "1", "-noreset", "-screen", "0", "1280x800x24"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [number] = await once(server.stdout, "data");
  const home = mkdtempSync(join(tmpdir(), "viewer-"));
  atEnd(() => rmSync(home, { recursive: true, force: true }));
  return { PATH: process.env.PATH, HOME: home, DISPLAY: `:${String(number).trim()}` };
}

/** TigerVNC's viewer. `log` is what it has printed, and `xdotool` acts on its screen. */
export function startViewer(env, port, args = []) {
  const child = startProcess("xtigervncviewer", [...args, `127.0.0.1::${port}`], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
    // It can deadlock while it handles SIGTERM.
    killSignal: "SIGKILL",
  });
  const viewer = {
    child,
    log: "",
    xdotool: async (...words) => (await promisify(execFile)("xdotool", words, { env })).stdout.trim(),
  };
  child.stderr.on("data", (text) => {
    viewer.log += text;
  });
  return viewer;
}
