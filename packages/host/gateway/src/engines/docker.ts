// A desktop is a labelled volume, and a container that is made anew at each start. A logout is an empty volume.
import { createHash } from "node:crypto";
import { networkInterfaces } from "node:os";
import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { errorMessage } from "@baseimage-gui/errors";
import { PAGE_FOLDER } from "@baseimage-gui/protocol";
import type Docker from "dockerode";
import tar from "tar-stream";
import type { Place } from "../options.ts";
import {
  type Address,
  ANSWER_MS,
  APP_LABEL,
  type Backend,
  type Ending,
  endingsIn,
  engineRefuses,
  GATEWAY_LABEL,
  type Home,
  type Listed,
  missingImage,
  nameOfEnding,
  type Owned,
  type Plan,
  type State,
  USER_ID,
  USER_LABEL,
  WEB_PORT,
} from "./backend.ts";
import { openFolder } from "./folder-home.ts";

/** On a desktop's volumes other than /config, with the desktop's id. */
const PART_LABEL = `${GATEWAY_LABEL}-part-of`;
const PORT = `${WEB_PORT}/tcp`;
const CHANGE_MS = 60_000;
const STOP_SECONDS = 30;
const [UNCHANGED, MISSING, TAKEN] = [304, 404, 409];
const STATES: Record<string, State["name"]> = { running: "running", exited: "ended", dead: "ended" };

const within = (ms: number): { abortSignal: AbortSignal } => ({ abortSignal: AbortSignal.timeout(ms) });
const statusOf = (error: unknown): number => (error as { statusCode?: number }).statusCode ?? 0;
const unless =
  (...statuses: number[]) =>
  (error: unknown): undefined => {
    if (!statuses.includes(statusOf(error))) throw error;
  };
const nameOf = (id: string): string => `desktop-${id}`;

const ownerOf = (name: string, labels: Record<string, string>): Owned => ({
  id: name.replace(/^\/?desktop-/, ""),
  user: labels[USER_LABEL] ?? "",
  app: labels[APP_LABEL] ?? "",
});

const localBridges = new Set<string>();

/** The container's own where its bridge is this machine's, since the engine's proxy behind a published port is slow. */
function addressOf({ NetworkSettings }: Docker.ContainerInspectInfo): Address | undefined {
  const [network] = Object.values(NetworkSettings.Networks ?? {});
  const bridge = `br-${network?.NetworkID.slice(0, 12)}`;
  if (!localBridges.has(bridge) && networkInterfaces()[bridge]) localBridges.add(bridge);
  if (network?.IPAddress && localBridges.has(bridge)) return { host: network.IPAddress, port: WEB_PORT };
  const port = Number(NetworkSettings.Ports?.[PORT]?.[0]?.HostPort);
  return port ? { host: "127.0.0.1", port } : undefined;
}

export class DockerBackend implements Backend {
  readonly #docker: Docker;
  readonly #place: Place;
  readonly #label: string;
  #network: Promise<string> | undefined;

  constructor(docker: Docker, place: Place) {
    this.#docker = docker;
    this.#place = place;
    this.#label = `${GATEWAY_LABEL}=${place.name}`;
  }

  async openHome(mayMake = false): Promise<Home> {
    return openFolder(this.#place, mayMake);
  }

  async start(plan: Plan): Promise<boolean> {
    const found = await this.#inspect(plan.id);
    if (found?.State.Running) return false;
    // By its id, since another replica may have replaced it meanwhile.
    if (found && found.State.Status !== "created") await this.#discard(found.Id);
    try {
      const isOurs = found?.State.Status !== "created" && (await this.#create(plan).catch(unless(TAKEN)));
      // Another replica's container has its name before it can be found.
      for (const end = Date.now() + ANSWER_MS; !isOurs && Date.now() < end && !(await this.#inspect(plan.id)); )
        await delay(50);
      await this.#docker.getContainer(nameOf(plan.id)).start(within(CHANGE_MS)).catch(unless(UNCHANGED));
      return Boolean(isOurs);
    } catch (error) {
      if (statusOf(error) === 0) throw error;
      this.#network = undefined;
      const made = await this.#inspect(plan.id);
      if (made?.State.Status === "created") await this.#discard(made.Id);
      const reason = errorMessage(error).replace(/^\(HTTP code \d+\) [^-]* - /, "");
      throw /no such image|image not known/i.test(reason) ? missingImage(plan.image) : engineRefuses(reason);
    }
  }

  async #create({ id, user, app, image, environment, options }: Plan): Promise<Docker.Container> {
    const Labels = { [GATEWAY_LABEL]: this.#place.name, [USER_LABEL]: user, [APP_LABEL]: app };
    this.#network ??= this.#makeNetwork();
    const network = await this.#network.catch((error) => {
      this.#network = undefined;
      throw error;
    });
    await this.#docker.createVolume({ Name: nameOf(id), Labels, ...within(CHANGE_MS) }).catch(unless(TAKEN));
    const furtherBinds = await this.#provideFurtherVolumes(id, image);
    return this.#docker.createContainer({
      name: nameOf(id),
      Image: image,
      Hostname: app,
      User: `${USER_ID}:${USER_ID}`,
      Env: Object.entries(environment).map((pair) => pair.join("=")),
      Labels,
      ExposedPorts: { [PORT]: {} },
      HostConfig: {
        NetworkMode: network,
        // For engines whose containers' addresses are out of the machine's reach, such as rootless ones.
        PortBindings: { [PORT]: [{ HostIp: "127.0.0.1" }] },
        Binds: [`${nameOf(id)}:/config`, ...furtherBinds],
        Tmpfs: { "/tmp": "exec,mode=1777", "/run": "mode=1777" },
        ShmSize: Math.floor(options.memory / 2),
        ReadonlyRootfs: true,
        CapDrop: ["ALL"],
        SecurityOpt: ["no-new-privileges"],
        Memory: options.memory,
        MemorySwap: options.memory,
        NanoCpus: options.cpus * 1e6,
        PidsLimit: options.processes,
      },
      ...within(CHANGE_MS),
    });
  }

  /** For the image's other VOLUMEs. The engine's own volumes for those would go with the container, at every stop. */
  async #provideFurtherVolumes(id: string, image: string): Promise<string[]> {
    const { Config } = await this.#docker.getImage(image).inspect();
    const paths = Object.keys(Config.Volumes ?? {}).map((path) => posix.resolve("/", path));
    const binds: string[] = [];
    for (const path of new Set(paths.filter((each) => !["/config", "/tmp", "/run"].includes(each)))) {
      const Name = `${nameOf(id)}.${createHash("sha256").update(path).digest("hex").slice(0, 8)}`;
      await this.#docker
        .createVolume({ Name, Labels: { [PART_LABEL]: id }, ...within(CHANGE_MS) })
        .catch(unless(TAKEN));
      binds.push(`${Name}:${path}`);
    }
    return binds;
  }

  /** Older engines let two replicas make two of one name at once, so both take the same one, by its id. */
  async #makeNetwork(): Promise<string> {
    const list = async (): Promise<string | undefined> =>
      (await this.#docker.listNetworks({ filters: { label: [this.#label] }, ...within(ANSWER_MS) }))
        .map(({ Id }) => Id)
        .sort()[0];
    const known = await list();
    if (known) return known;
    const wanted = {
      Name: `baseimage-gui-${this.#place.name}`,
      CheckDuplicate: true,
      Labels: { [GATEWAY_LABEL]: this.#place.name },
      ...within(CHANGE_MS),
    };
    await this.#docker
      .createNetwork({ ...wanted, Options: { "com.docker.network.bridge.enable_icc": "false" } })
      // Podman does not know the option. The desktops' keys guard them there as everywhere.
      .catch((error) =>
        /unsupported/i.test(errorMessage(error)) ? this.#docker.createNetwork(wanted) : unless(TAKEN)(error),
      );
    return (await list()) ?? wanted.Name;
  }

  #inspect(id: string): Promise<Docker.ContainerInspectInfo | undefined> {
    return this.#docker.getContainer(nameOf(id)).inspect(within(ANSWER_MS)).catch(unless(MISSING));
  }

  async #discard(container: string): Promise<void> {
    const handle = this.#docker.getContainer(container);
    await handle.remove({ v: true, force: true, ...within(CHANGE_MS) }).catch(async (error) => {
      unless(MISSING, TAKEN)(error);
      // Someone else is removing it, and its name is taken until then.
      await handle.wait({ condition: "removed", ...within(CHANGE_MS) }).catch(unless(MISSING));
    });
  }

  async stateOf(id: string): Promise<State> {
    const found = await this.#inspect(id);
    if (!found || found.State.Status === "removing") return { name: "stopped" };
    const { Status, ExitCode, OOMKilled, FinishedAt, StartedAt } = found.State;
    const address = Status === "running" && addressOf(found);
    if (address) return { name: "running", address, run: found.Id + StartedAt };
    if (STATES[Status] !== "ended") return { name: "starting", stage: (t) => t("The desktop is starting.") };
    return { name: "ended", status: ExitCode, isOutOfMemory: OOMKilled, at: Date.parse(FinishedAt) };
  }

  async logOf(id: string): Promise<string> {
    const frames = await this.#docker
      .getContainer(nameOf(id))
      .logs({ stdout: true, stderr: true, tail: 20, follow: false, ...within(ANSWER_MS) })
      .catch(unless(MISSING));
    const pieces: Buffer[] = [];
    // Each piece has a head of eight bytes, which ends with its length.
    for (let rest = Buffer.from(frames ?? ""); rest.length >= 8; rest = rest.subarray(8 + rest.readUInt32BE(4))) {
      pieces.push(rest.subarray(8, 8 + rest.readUInt32BE(4)));
    }
    return Buffer.concat(pieces).toString();
  }

  async listActive(): Promise<Listed[]> {
    const all = await this.#docker.listContainers({
      all: true,
      filters: { label: [this.#label] },
      ...within(ANSWER_MS),
    });
    return all.map(({ Names, Labels, State }) => ({
      ...ownerOf(Names[0] ?? "", Labels),
      state: STATES[State] ?? "starting",
    }));
  }

  async #volumes(label: string): Promise<Docker.VolumeInspectInfo[]> {
    return (await this.#docker.listVolumes({ filters: { label: [label] }, ...within(ANSWER_MS) })).Volumes ?? [];
  }

  async listVolumes(): Promise<Owned[]> {
    return (await this.#volumes(this.#label)).map(({ Name, Labels }) => ownerOf(Name, Labels));
  }

  async stop(id: string): Promise<void> {
    const found = await this.#inspect(id);
    if (!found) return;
    await this.#docker
      .getContainer(found.Id)
      .stop({ t: STOP_SECONDS, ...within(CHANGE_MS) })
      .catch(unless(UNCHANGED, MISSING, TAKEN));
    await this.#discard(found.Id);
  }

  async remove(id: string): Promise<void> {
    await this.stop(id);
    const further = await this.#volumes(`${PART_LABEL}=${id}`);
    for (const name of [...further.map(({ Name }) => Name), nameOf(id)])
      await this.#docker.getVolume(name).remove(within(CHANGE_MS)).catch(unless(MISSING));
  }

  async listEndings(): Promise<Ending[]> {
    return endingsIn((await this.#volumes(`${GATEWAY_LABEL}-logout=${this.#place.name}`)).map(({ Name }) => Name));
  }

  async addEnding(ending: Ending): Promise<void> {
    const Labels = { [`${GATEWAY_LABEL}-logout`]: this.#place.name };
    await this.#docker.createVolume({ Name: nameOfEnding(ending), Labels, ...within(ANSWER_MS) });
  }

  async removeEnding(ending: Ending): Promise<void> {
    await this.#docker.getVolume(nameOfEnding(ending)).remove(within(ANSWER_MS)).catch(unless(MISSING));
  }
}

/** The name and the icon that the packager has given an image. */
export async function describeImage(docker: Docker, image: string): Promise<{ name?: string; icon?: Buffer }> {
  const container = await docker.createContainer({ Image: image, NetworkDisabled: true });
  async function read(path: string): Promise<Buffer | undefined> {
    const archive = await container.getArchive({ path }).catch(unless(MISSING));
    for await (const entry of archive?.pipe(tar.extract()) ?? []) return await buffer(entry);
    return undefined;
  }
  try {
    const variable = (await container.inspect()).Config.Env.find((pair) => /^APP_NAME=./.test(pair));
    const name = variable?.replace("APP_NAME=", "") ?? (await read("/etc/cont-env.d/APP_NAME"))?.toString().trim();
    const icon = await read(`${PAGE_FOLDER}/app/images/icons/android-chrome-192x192.png`);
    // The file may be a script that prints the name.
    return { name: name?.startsWith("#!") ? undefined : name, icon };
  } finally {
    await container.remove({ v: true });
  }
}
