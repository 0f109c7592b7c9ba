// What `run` and `mcp` keep of an application: a named volume for /config, and for each other VOLUME of its image.
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { type Engine, unlessMissing } from "../engine/connect.ts";
import { ExitCode } from "../exit-code.ts";
import { shortHash } from "../short-hash.ts";
import { dataNameOf, sourceOf } from "./names.ts";

/** On the volumes, and on the containers that use them. */
export const DATA_LABEL = "baseimage-gui.data";
const [SOURCE_LABEL, PATH_LABEL] = ["baseimage-gui.data-source", "baseimage-gui.data-path"];

export interface Data {
  name: string;
  /** The folder or the image that it was first made for. */
  source: string;
  /** Their names, by their paths in the container. */
  volumes: Record<string, string>;
}

/** Makes the volumes that are missing. */
export async function provideData({ docker }: Engine, name: string, source: string, paths: string[]): Promise<Data> {
  const data: Data = { name, source, volumes: {} };
  for (const path of paths) {
    const Name = `baseimage-gui-data-${name}${path === "/config" ? "" : `.${shortHash(path)}`}`;
    const Labels = { [DATA_LABEL]: name, [SOURCE_LABEL]: source, [PATH_LABEL]: path };
    // Podman refuses to make one that exists.
    if (!(await docker.getVolume(Name).inspect().catch(unlessMissing))) await docker.createVolume({ Name, Labels });
    data.volumes[path] = Name;
  }
  return data;
}

export async function listData({ docker }: Engine): Promise<Data[]> {
  const all = new Map<string, Data>();
  for (const { Name, Labels } of (await docker.listVolumes({ filters: { label: [DATA_LABEL] } })).Volumes ?? []) {
    const [name = "", source = "", path = ""] = [DATA_LABEL, SOURCE_LABEL, PATH_LABEL].map((label) => Labels[label]);
    all.set(name, { name, source, volumes: { ...all.get(name)?.volumes, [path]: Name } });
  }
  return [...all.values()].sort((a, b) => a.name.localeCompare(b.name));
}

/** `argument` is the data's name, or the folder or image that was run. */
export async function findData(engine: Engine, argument: string): Promise<Data> {
  const all = await listData(engine);
  const named = (wanted: string): Data | undefined => all.find(({ name }) => name === wanted);
  const found = named(argument) ?? named(dataNameOf(sourceOf(argument)));
  if (found) return found;
  const others = all.filter(({ source }) => source === sourceOf(argument)).map(({ name }) => name);
  const fix =
    others.length > 0
      ? `It was run with --data, so give that name: ${others.join(" or ")}.`
      : '"baseimage-gui data ls" lists what is kept. Write a folder as ./NAME.';
  const explanation = {
    what: `Nothing is kept under the name of ${quote(argument)}.`,
    consequence: "Nothing was done.",
    fix,
  };
  throw new ExplainedError(explanation, ExitCode.usage);
}

/** Removes all of its volumes or none. */
export async function removeData({ docker }: Engine, { name, volumes }: Data): Promise<void> {
  const names = Object.values(volumes);
  const lists = await Promise.all(
    names.map((each) => docker.listContainers({ all: true, filters: { volume: [each] } })),
  );
  const users = new Map(lists.flat().map((container) => [container.Id, container]));
  // A command that was killed, or a machine that went down, may have left a container of ours.
  const inTheWay = [...users.values()].find(
    ({ State, Labels }) => !["exited", "created"].includes(State) || !Labels?.[DATA_LABEL],
  );
  if (inTheWay) {
    throw new ExplainedError({
      what: `The container ${inTheWay.Id.slice(0, 12)} is using the data ${name}.`,
      consequence: "Nothing was removed.",
      fix: "Stop the application, or remove that container, and try again.",
    });
  }
  for (const id of users.keys()) await docker.getContainer(id).remove({ v: true }).catch(unlessMissing);
  for (const each of names) await docker.getVolume(each).remove();
}
