// runit's `sv`, on top of our supervisor.
import { basename } from "node:path";
import { ask, readStatus, type ServiceStatus } from "@baseimage-gui/supervisor/control";
import { OWN_SUFFIX } from "../own-suffix.ts";

const ORDERS = {
  up: "start",
  start: "start",
  down: "stop",
  stop: "stop",
  "force-stop": "stop",
  restart: "restart",
  "force-restart": "restart",
} as const;
const SIGNALS = {
  hup: "SIGHUP",
  reload: "SIGHUP",
  term: "SIGTERM",
  kill: "SIGKILL",
  1: "SIGUSR1",
  2: "SIGUSR2",
} as const;
const COMMANDS = ["status", "check", ...Object.keys(ORDERS), ...Object.keys(SIGNALS)];
const WRONG_USAGE = 100;

function find(name: string): ServiceStatus | undefined {
  const services = readStatus()?.services ?? [];
  return [name + OWN_SUFFIX, name].map((wanted) => services.find((service) => service.name === wanted)).find(Boolean);
}

function describe(given: string, { pid, since }: ServiceStatus): string {
  const seconds = Math.floor((Date.now() - Date.parse(since ?? new Date().toISOString())) / 1000);
  return pid === null ? `down: ${given}: ${seconds}s` : `run: ${given}: (pid ${pid}) ${seconds}s`;
}

/** Resolves with what to print. */
async function obey(command: string, given: string): Promise<string> {
  const service = find(basename(given));
  if (!service) return `fail: ${given}: no such service is loaded. "svc status" lists the services.`;
  if (command === "status") return describe(given, service);
  if (command === "check") return `${service.pid === null ? "fail" : "ok"}: ${describe(given, service)}`;
  if (command in SIGNALS) {
    if (service.pid !== null) process.kill(service.pid, SIGNALS[command as keyof typeof SIGNALS]);
    return "";
  }
  const { ok, message } = await ask({ command: ORDERS[command as keyof typeof ORDERS], name: service.name });
  return ok ? "" : `fail: ${given}: ${message}`;
}

async function main(args: string[]): Promise<number> {
  // It always waits until an order is carried out, so -v and -w change nothing.
  const [command = "", ...names] = args.filter((word, index) => !/^-[vw]/.test(word) && args[index - 1] !== "-w");
  if (!COMMANDS.includes(command) || names.length === 0) {
    console.error(`usage: sv COMMAND SERVICE...\ncommands: ${COMMANDS.join(", ")}`);
    return WRONG_USAGE;
  }
  let failures = 0;
  for (const name of names) {
    const answer = await obey(command, name).catch((error) => `fail: ${name}: ${error.message}`);
    if (answer) console.log(answer);
    if (answer.startsWith("fail")) failures++;
  }
  return Math.min(failures, WRONG_USAGE - 1);
}

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
