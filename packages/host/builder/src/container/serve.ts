import { once } from "node:events";
import { ExplainedError } from "@baseimage-gui/errors";
import type { ContainerCreateOptions } from "dockerode";
import type { Session } from "../build/session.ts";
import { ExitCode } from "../exit-code.ts";
import { Failure } from "../failure.ts";
import { inStep } from "../progress.ts";
import { checkDocuments } from "./documents.ts";
import { LogWatch } from "./log-watch.ts";
import { bindingsOf, choosePorts, localAddress, type PublishedPort, portsOf, VNC_PORT, WEB_PORT } from "./ports.ts";
import type { Subject } from "./subject.ts";
import { NotSeen, PortTaken, SHARED_MEMORY_BYTES, Trial } from "./trial.ts";

export interface Addresses {
  /** Opens the desktop. It has the generated password in its fragment, if the page asks for that. */
  url: string;
  vnc: string;
  /** The generated one, or null. */
  password: string | null;
  container: string;
  name: string;
  ports: PublishedPort[];
}

export interface Serving {
  name?: string;
  environment: string[];
  volumes: string[];
  labels: Record<string, string>;
  /** The paths in the container of the files that it is to open. */
  documents: string[];
  /** On the host. By default 5800, or any when that is taken. */
  port: number | undefined;
  /** The same for VNC, with 5900. For either, 0 is any free port. */
  vncPort?: number;
  furtherPorts?: PublishedPort[];
  /** It goes on running once it is ready. */
  isDetached?: boolean;
  seconds: number;
  signal: AbortSignal;
  onCreate?(id: string): void;
  onLine(line: string): void;
  onWarning(text: string): void;
  onReady(addresses: Addresses): Promise<void>;
}

const REMOVED = "Its container has been removed.";
const BOUNDED_LOG = { Type: "json-file", Config: { "max-size": "10m", "max-file": "3" } };

export function requireScreen({ name, flavour }: Subject): void {
  if (flavour !== "headless") return;
  const what = `${name} is made from the headless flavour.`;
  const explanation = { what, consequence: "It has no screen to show.", fix: 'Start it with "docker run".' };
  throw new ExplainedError(explanation, ExitCode.usage);
}

/** Runs an image until it ends or `signal` asks it to, and gives its exit code. A detached one is left running. */
export function serve(session: Session, subject: Subject, options: Serving): Promise<number> {
  return serveOnPorts(session, subject, options).catch((error) => {
    // A command that started at the same moment has found the usual ports free too.
    if (!(error instanceof PortTaken) || options.vncPort !== undefined) throw error;
    return serveOnPorts(session, subject, { ...options, port: options.port ?? 0, vncPort: 0 });
  });
}

async function settingsOf({ engine }: Session, subject: Subject, options: Serving): Promise<ContainerCreateOptions> {
  const wishes = { [WEB_PORT]: options.port, [VNC_PORT]: options.vncPort };
  const PortBindings = bindingsOf(await choosePorts(wishes, options.furtherPorts ?? []));
  return {
    name: options.name,
    Image: subject.id,
    Labels: options.labels,
    // The last value of a name counts, and these are the ports that are published.
    Env: [...options.environment, "WEB_LISTENING_PORT=5800", "WEB_LOCALHOST_ONLY=0", "VNC_LISTENING_PORT=5900"],
    ExposedPorts: Object.fromEntries(Object.keys(PortBindings).map((port) => [port, {}])),
    HostConfig: {
      PortBindings,
      Binds: options.volumes,
      ShmSize: SHARED_MEMORY_BYTES,
      ...(options.isDetached && engine.name === "Docker" && { LogConfig: BOUNDED_LOG }),
    },
  };
}

async function addressesOf(trial: Trial, { seconds, signal }: Serving): Promise<Addresses> {
  const asking = { seconds, signal };
  const [web, generated] = await Promise.all([trial.probe("web", asking), trial.probe("password", asking)]);
  const { Id, Name, NetworkSettings, State } = await trial.container.inspect();
  if (!State.Running) throw new NotSeen(`the container exited with status ${await trial.exited}`);
  const ports = portsOf(NetworkSettings.Ports);
  const fragment = generated?.opensPage ? `#password=${encodeURIComponent(generated.password)}` : "";
  return {
    url: `${web?.secure ? "https" : "http"}://${localAddress(ports, WEB_PORT)}${web?.path}${fragment}`,
    vnc: localAddress(ports, VNC_PORT),
    password: generated?.password ?? null,
    container: Id.slice(0, 12),
    name: Name.replace(/^\//, ""),
    ports,
  };
}

async function serveOnPorts(session: Session, subject: Subject, options: Serving): Promise<number> {
  const { engine, progress } = session;
  const { seconds, signal } = options;

  return Trial.use(engine, await settingsOf(session, subject, options), async (trial) => {
    const watch = new LogWatch();
    const failWith = (failure: string, fix: string) => async (error: unknown) => {
      // Its removal would kill an application that may be writing.
      await trial.stop();
      if (!(error instanceof NotSeen)) throw error;
      const what = `${subject.name} ${failure}: ${error.message}.`;
      throw new Failure({ what, consequence: REMOVED, fix }, trial.log.lines);
    };
    options.onCreate?.(trial.container.id);
    const addresses = await inStep(progress, `start of ${subject.name}`, async (step) => {
      await trial.equip(subject);
      await trial.start((line) => {
        watch.add(line);
        options.onLine(line);
      });
      step.stage("waiting for its window");
      // A detached container is not watched later on.
      const argument = options.isDetached ? "lasting" : "";
      await Promise.race([trial.probe("window", { seconds, signal, argument }), watch.gaveUp]);
      (await checkDocuments(trial, options.documents, { seconds, signal })).forEach(options.onWarning);
      return addressesOf(trial, options);
    }).catch(failWith("did not show its window", "Its log says why. If it is only slow, give a longer --timeout."));
    await options.onReady(addresses);
    if (options.isDetached) {
      trial.leaveRunning();
      return 0;
    }

    const ends = [trial.exited, signal.aborted || once(signal, "abort"), watch.gaveUp];
    const code = await Promise.race(ends).catch(failWith("was stopped", "Its log says why."));
    if (typeof code !== "number") return inStep(progress, "stop", () => trial.stop());
    if (code === 0) return code;
    const what = `${subject.name} exited with status ${code}.`;
    throw new Failure({ what, consequence: REMOVED, fix: "Its log says why." }, trial.log.lines);
  });
}
