import { once } from "node:events";
import { createServer } from "node:net";
import { ExplainedError } from "@baseimage-gui/errors";
import { VOLUME_FREED, VOLUME_IN_USE } from "@baseimage-gui/protocol/control";
import type { Session } from "../build/session.ts";
import { ExitCode } from "../exit-code.ts";
import { Failure } from "../failure.ts";
import { inStep } from "../progress.ts";
import type { Subject } from "./subject.ts";
import { NotSeen, PortTaken, SHARED_MEMORY_BYTES, Trial } from "./trial.ts";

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
  labels: Record<string, string>;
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
/** An MCP client starts a server anew while the last one's container is still stopping. */
const OTHERS_STOP_MS = 8000;
const REMOVED = "Its container has been removed.";

async function ifFree(port: number): Promise<string> {
  const server = createServer().listen(port, "127.0.0.1");
  const isFree = await once(server, "listening").then(Boolean, () => false);
  await new Promise((resolve) => server.close(resolve));
  return isFree ? String(port) : "";
}

export function requireScreen({ name, flavour }: Subject): void {
  if (flavour !== "headless") return;
  const what = `${name} is made from the headless flavour.`;
  const explanation = { what, consequence: "It has no screen to show.", fix: 'Start it with "docker run".' };
  throw new ExplainedError(explanation, ExitCode.usage);
}

/** Gives up on a container that waits for its /config for longer than the other desktop would need to stop. */
function watchForOtherDesktop(): { onLine(line: string): void; gaveUp: Promise<never> } {
  let timer: NodeJS.Timeout | undefined;
  let giveUp: (error: Error) => void;
  return {
    gaveUp: new Promise((_, reject) => {
      giveUp = reject;
    }),
    onLine(line) {
      if (!line.startsWith("[init ")) return;
      if (line.endsWith(VOLUME_FREED)) clearTimeout(timer);
      if (!line.includes(VOLUME_IN_USE)) return;
      const container = /'([\da-f]{12})'/.exec(line)?.[1];
      const error = new ExplainedError({
        what: `Another desktop is running with these files${container ? `, in the container ${container}` : ""}.`,
        consequence: "This one has not started, because two would undo each other's changes.",
        fix: "Use or stop the other. For a second one, add --data NAME, or --fresh to keep nothing.",
      });
      timer = setTimeout(giveUp, OTHERS_STOP_MS, error).unref();
    },
  };
}

/** Runs an image on loopback until it ends or `signal` asks it to. Gives its exit code. */
export function serve(session: Session, subject: Subject, options: Serving): Promise<number> {
  return serveOnPorts(session, subject, options).catch((error) => {
    // A command that started at the same moment has found the usual ports free too.
    if (!(error instanceof PortTaken) || options.vncPort !== undefined) throw error;
    return serveOnPorts(session, subject, { ...options, port: options.port ?? 0, vncPort: 0 });
  });
}

async function serveOnPorts({ engine, progress }: Session, subject: Subject, options: Serving): Promise<number> {
  const { seconds, signal } = options;
  const hostPorts = {
    [`${WEB}/tcp`]: String(options.port ?? (await ifFree(WEB))),
    [`${VNC}/tcp`]: String(options.vncPort ?? (await ifFree(VNC))),
  };
  const bindings = Object.entries(hostPorts).map(([port, HostPort]) => [port, [{ HostIp: "127.0.0.1", HostPort }]]);
  const settings = {
    Image: subject.id,
    Labels: options.labels,
    // The last value of a name counts, and these are the ports that are published.
    Env: [...options.environment, `WEB_LISTENING_PORT=${WEB}`, "WEB_LOCALHOST_ONLY=0", `VNC_LISTENING_PORT=${VNC}`],
    HostConfig: { PortBindings: Object.fromEntries(bindings), Binds: options.volumes, ShmSize: SHARED_MEMORY_BYTES },
  };

  return Trial.use(engine, settings, async (trial) => {
    options.onCreate?.(trial.container.id);
    const [web, generated] = await inStep(progress, `start of ${subject.name}`, async (step) => {
      await trial.equip(subject);
      const otherDesktop = watchForOtherDesktop();
      await trial.start((line) => {
        otherDesktop.onLine(line);
        options.onLine(line);
      });
      step.stage("waiting for its window");
      await Promise.race([trial.probe("window", { seconds, signal }), otherDesktop.gaveUp]);
      return Promise.all([trial.probe("web", { seconds, signal }), trial.probe("password", { seconds, signal })]);
    }).catch(async (error) => {
      // Its removal would kill an application that may be writing.
      await trial.stop();
      if (!(error instanceof NotSeen)) throw error;
      const what = `${subject.name} did not show its window: ${error.message}.`;
      const fix = "Its log says why; a slow application needs a longer --timeout.";
      throw new Failure({ what, consequence: REMOVED, fix }, trial.log.lines);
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
    throw new Failure({ what, consequence: REMOVED, fix: "Its log says why." }, trial.log.lines);
  });
}
