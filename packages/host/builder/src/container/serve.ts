import { once } from "node:events";
import { createServer } from "node:net";
import { ExplainedError } from "@baseimage-gui/errors";
import type { Session } from "../build/session.ts";
import { ExitCode } from "../exit-code.ts";
import { Failure } from "../failure.ts";
import { inStep } from "../progress.ts";
import type { Subject } from "./subject.ts";
import { NotSeen, Trial } from "./trial.ts";

export interface Addresses {
  /** Opens the desktop. It has the generated password in its fragment, if the page asks for that. */
  url: string;
  vnc: string;
  /** The generated one, or null. */
  password: string | null;
  container: string;
}

export interface Serving {
  environment: string[];
  volumes: string[];
  /** On the host. By default 5800, or any when that is taken. */
  port: number | undefined;
  /** The same for VNC, with 5900. For either, 0 is any free port. */
  vncPort?: number;
  seconds: number;
  signal: AbortSignal;
  onCreate?(id: string): void;
  onLine(line: string): void;
  onReady(addresses: Addresses): void;
}

const [WEB, VNC] = [5800, 5900];

async function ifFree(port: number): Promise<string> {
  const server = createServer().listen(port, "127.0.0.1");
  const isFree = await once(server, "listening").then(Boolean, () => false);
  await new Promise((resolve) => server.close(resolve));
  return isFree ? String(port) : "";
}

/** Runs an image on loopback until it ends or `signal` asks it to. Gives its exit code. */
export async function serve({ engine, progress }: Session, subject: Subject, options: Serving): Promise<number> {
  const { seconds, signal } = options;
  if (subject.flavour === "headless") {
    const what = `${subject.name} is made from the headless flavour.`;
    const explanation = { what, consequence: "It has no screen to show.", fix: 'Start it with "docker run".' };
    throw new ExplainedError(explanation, ExitCode.usage);
  }
  const hostPorts = {
    [`${WEB}/tcp`]: String(options.port ?? (await ifFree(WEB))),
    [`${VNC}/tcp`]: String(options.vncPort ?? (await ifFree(VNC))),
  };
  const bindings = Object.entries(hostPorts).map(([port, HostPort]) => [port, [{ HostIp: "127.0.0.1", HostPort }]]);
  const settings = {
    Image: subject.id,
    // The last value of a name counts, and these are the ports that are published.
    Env: [...options.environment, `WEB_LISTENING_PORT=${WEB}`, "WEB_LOCALHOST_ONLY=0", `VNC_LISTENING_PORT=${VNC}`],
    HostConfig: { PortBindings: Object.fromEntries(bindings), Binds: options.volumes },
  };

  return Trial.use(engine, settings, async (trial) => {
    options.onCreate?.(trial.container.id);
    const [web, generated] = await inStep(progress, `start of ${subject.name}`, async (step) => {
      await trial.equip(subject);
      await trial.start(options.onLine);
      step.stage("waiting for its window");
      await trial.probe("window", { seconds, signal });
      return Promise.all([trial.probe("web", { seconds, signal }), trial.probe("password", { seconds, signal })]);
    }).catch((error) => {
      if (!(error instanceof NotSeen)) throw error;
      const what = `${subject.name} did not show its window: ${error.message}.`;
      const fix = "Its log says why; a slow application needs a longer --timeout.";
      throw new Failure({ what, consequence: "It has been removed.", fix }, trial.log.lines);
    });
    const { Ports } = (await trial.container.inspect()).NetworkSettings;
    const address = (port: number): string => `127.0.0.1:${Ports[`${port}/tcp`]?.[0]?.HostPort}`;
    const fragment = generated?.opensPage ? `#password=${encodeURIComponent(generated.password)}` : "";
    const url = `${web?.secure ? "https" : "http"}://${address(WEB)}${web?.path}${fragment}`;
    options.onReady({
      url,
      vnc: address(VNC),
      password: generated?.password ?? null,
      container: trial.container.id.slice(0, 12),
    });

    const code = await Promise.race([trial.exited, signal.aborted || once(signal, "abort")]);
    if (typeof code !== "number") return inStep(progress, "stop", () => trial.stop());
    if (code === 0) return code;
    const what = `${subject.name} exited with status ${code}.`;
    throw new Failure({ what, consequence: "It has been removed.", fix: "Its log says why." }, trial.log.lines);
  });
}
