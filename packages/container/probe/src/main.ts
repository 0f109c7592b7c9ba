// Runs inside the container under test, on the layer's Node: probe COMMAND SECONDS [ARGUMENT]. From there it reaches
// the screen whatever the passwords are, and the ports wherever the engine is.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { readStatus } from "@baseimage-gui/control";
import { errorMessage, quote } from "@baseimage-gui/errors";
import { GENERATED_VNC_PASSWORD_FILE } from "@baseimage-gui/protocol";
import type { ServiceStatus } from "@baseimage-gui/protocol/control";
import type { Answers, WindowQuestion } from "@baseimage-gui/protocol/probe";
import { reveal } from "@baseimage-gui/rfb/password";
import { type Environment, hasLogin, loadSettings } from "@baseimage-gui/settings";
import { parseEnvironment } from "@baseimage-gui/settings/listeners";
import { tryAccessAs } from "./access.ts";
import { blankColour } from "./blank.ts";
import { askVnc, askWeb } from "./ports.ts";
import { describe, WindowWatch } from "./real-window.ts";
import { Screen } from "./screen.ts";

const RETRY_MS = 200;
const REPAINT_MS = 1000;
const LASTING_MS = 1000;
/** Some applications end once or twice while they set themselves up. */
const MOST_RESTARTS = 3;
const [command = "", seconds = "0", argument = ""] = process.argv.slice(2);
const deadline = performance.now() + Number(seconds) * 1000;

/** PID 1 has the variables that the image's own files set. */
const environment = (): Environment => parseEnvironment(readFileSync("/proc/1/environ", "utf8").split("\0"));

async function onScreen<T>(work: (screen: Screen) => Promise<T>): Promise<T> {
  const screen = await Screen.open(environment().DISPLAY);
  return work(screen).finally(() => screen.close());
}

/** Looking again would not help. */
class PermanentError extends Error {}

/** With KEEP_APP_RUNNING the container outlives a crash, so the supervisor is asked. */
const application = (): ServiceStatus | undefined => readStatus()?.services.find(({ name }) => name === "app");

function checkAlive(): true {
  const { state, restarts = 0, exitStatus = null } = application() ?? {};
  if (state === "resting") throw new PermanentError(`the application exited with status ${exitStatus}`);
  if (restarts > 0) throw new PermanentError("the application ended, and was started again");
  return true;
}

async function awaitRealWindow({ title, settleSeconds }: WindowQuestion): Promise<{ title: string }> {
  const watch = new WindowWatch({ title, settleMs: settleSeconds * 1000, deadline });
  for (; ; await delay(RETRY_MS)) {
    const now = performance.now();
    const windows = await onScreen((screen) => screen.windows());
    checkAlive();
    const verdict = watch.see(windows, now);
    if (verdict && "found" in verdict) return { title: verdict.found.title };
    if (verdict) throw new PermanentError(verdict.failure);
  }
}

/** One window with something in it is enough, such as a dialog that the main window waits for. */
async function findBlankWindow(screen: Screen, title: string): Promise<Answers["blankWindow"]> {
  let blank: Answers["blankWindow"] = null;
  for (const window of await screen.windows()) {
    if (window.kind === "splash" || window.kind === "accessory" || !window.title.includes(title)) continue;
    // It may close meanwhile.
    const picture = await screen.pictureOf(window.id).catch(() => undefined);
    if (!picture) continue;
    const colour = blankColour(picture);
    if (!colour) return null;
    blank ??= { title: window.title, colour };
  }
  return blank;
}

async function awaitContents(title: string): Promise<Answers["blankWindow"]> {
  for (; ; await delay(REPAINT_MS)) {
    const isLast = performance.now() >= deadline;
    const blank = await onScreen((screen) => findBlankWindow(screen, title));
    checkAlive();
    if (!blank || isLast) return blank;
  }
}

const commands: { [Name in keyof Answers]: () => Promise<Answers[Name]> } = {
  async healthy() {
    try {
      execFileSync("/opt/base/bin/healthcheck", { stdio: "pipe", timeout: 20_000 });
      return true;
    } catch (error) {
      checkAlive();
      const { stdout, stderr } = error as { stdout?: Buffer; stderr?: Buffer };
      throw new Error(`the health check says ${quote(`${stdout ?? ""}${stderr ?? ""}`.trim())}`);
    }
  },
  async window() {
    const { restarts = 0 } = application() ?? {};
    if (restarts >= MOST_RESTARTS) throw new PermanentError("the application ends at every start");
    const [window] = await onScreen((screen) => screen.windows());
    if (!window) throw new Error(describe([]));
    if (argument !== "lasting") return { title: window.title };
    await delay(LASTING_MS);
    const later = application();
    if (later?.state === "resting" || (later?.restarts ?? 0) !== restarts) throw new Error("the application ended");
    return { title: window.title };
  },
  realWindow: () => awaitRealWindow(JSON.parse(argument)),
  blankWindow: () => awaitContents(argument),
  async access() {
    const pid = application()?.pid;
    if (!pid) throw new Error("the application is not running");
    return tryAccessAs(pid, argument.split("\n"));
  },
  alive: async () => checkAlive(),
  web: () => askWeb(environment()),
  vnc: () => askVnc(environment()),
  async password() {
    if (!existsSync(GENERATED_VNC_PASSWORD_FILE)) return null;
    const password = reveal(readFileSync(GENERATED_VNC_PASSWORD_FILE));
    return { password, opensPage: !hasLogin(loadSettings(environment())) };
  },
  screenshot: () => onScreen(async (screen) => ({ png: (await screen.screenshot()).toString("base64") })),
};

async function insist(attempt: () => Promise<unknown>): Promise<void> {
  for (;;) {
    try {
      return console.log(JSON.stringify(await attempt()));
    } catch (error) {
      if (error instanceof PermanentError || performance.now() >= deadline) {
        console.error(errorMessage(error));
        process.exit(1);
      }
    }
    await delay(RETRY_MS);
  }
}

if (command !== "stand-in") void insist(commands[command as keyof Answers]);
else if (process.env.DISPLAY) void Screen.open(process.env.DISPLAY).then((screen) => screen.showWindow("Stand-in"));
else setInterval(() => {}, 60_000);
