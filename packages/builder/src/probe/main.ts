// Runs inside the container under test, on the layer's Node: probe COMMAND SECONDS [ARGUMENT]. From there it reaches
// the screen whatever the passwords are, and the ports wherever the engine is.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { errorMessage, quote } from "@baseimage-gui/errors";
import type { Environment } from "@baseimage-gui/settings";
import { parseEnvironment } from "../listeners.ts";
import { askVnc, askWeb } from "./ports.ts";
import type { Answers } from "./protocol.ts";
import { Screen } from "./screen.ts";

const RETRY_MS = 200;
const [command = "", seconds = "0", argument = ""] = process.argv.slice(2);

/** PID 1 has the variables that the image's own files set. */
const environment = (): Environment => parseEnvironment(readFileSync("/proc/1/environ", "utf8").split("\0"));

async function onScreen<T>(work: (screen: Screen) => Promise<T>): Promise<T> {
  const screen = await Screen.open(environment().DISPLAY);
  return work(screen).finally(() => screen.close());
}

const commands: { [Name in keyof Answers]: () => Promise<Answers[Name]> } = {
  async healthy() {
    try {
      execFileSync("/opt/base/bin/healthcheck", { stdio: "pipe", timeout: 20_000 });
      return true;
    } catch (error) {
      const { stdout, stderr } = error as { stdout?: Buffer; stderr?: Buffer };
      throw new Error(`the health check says ${quote(`${stdout ?? ""}${stderr ?? ""}`.trim())}`);
    }
  },
  window: () =>
    onScreen(async (screen) => {
      const titles = await screen.titles();
      const title = titles.find((candidate) => candidate.includes(argument));
      if (title !== undefined) return { title };
      throw new Error(titles.length > 0 ? `the windows are ${titles.map(quote).join(", ")}` : "the screen is empty");
    }),
  web: () => askWeb(environment()),
  vnc: () => askVnc(environment()),
  screenshot: () => onScreen(async (screen) => ({ png: (await screen.screenshot()).toString("base64") })),
};

async function insist(attempt: () => Promise<unknown>): Promise<void> {
  const deadline = performance.now() + Number(seconds) * 1000;
  for (;;) {
    try {
      return console.log(JSON.stringify(await attempt()));
    } catch (error) {
      if (performance.now() >= deadline) {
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
