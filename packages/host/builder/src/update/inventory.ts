// What an image holds. It is read from a container that never starts, so the image may be for any architecture.
import { createHash } from "node:crypto";
import { addAbortSignal, type Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import type { Container } from "dockerode";
import { extract, type Header } from "tar-stream";
import { allFinished, type Session } from "../build/session.ts";
import { runBare } from "../container/find.ts";
import { Trial } from "../container/trial.ts";
import { unlessMissing } from "../engine/connect.ts";
import { type Packages, parseApkDatabase, parseBill, parseDpkgStatus } from "./packages.ts";

export interface Inventory {
  packages: Packages;
  /** The application's. */
  version: string | null;
}

const VERSION_FILE = "/etc/cont-env.d/APP_VERSION";
const LARGEST_DATABASE_BYTES = 200e6;
/** What two builds of the same packages may differ in. */
const VOLATILE =
  /^(config|dev|run|tmp|var\/(cache|log|lib\/(apt|dbus|dpkg|systemd|ucf))|lib\/apk|etc\/ssl\/(certs\/java|private))\/|^etc\/(apk\/world|machine-id|g?shadow-?|hostname|hosts|resolv\.conf)$|\.(cache|jsa|pyc)$|\/\.uuid$|snakeoil/;

async function forEachFile(archive: Readable, visit: (header: Header, body: Readable) => Promise<void>): Promise<void> {
  const entries = extract();
  entries.on("entry", (header, body, next) => visit(header, body as unknown as Readable).then(() => next(), next));
  await pipeline(archive, entries);
}

async function readFile(container: Container, path: string): Promise<{ text: string; isProgram: boolean } | undefined> {
  const archive = await container.getArchive({ path }).catch(unlessMissing);
  let file: { text: string; isProgram: boolean } | undefined;
  if (!archive) return undefined;
  await forEachFile(archive as Readable, async ({ size = 0, mode = 0 }, body) => {
    if (size > LARGEST_DATABASE_BYTES) throw new Error(`${path} has more than 200 MB`);
    file = { text: await text(body), isProgram: (mode & 0o111) !== 0 };
  });
  return file;
}

const inContainerOf = <T>({ engine }: Session, Image: string, work: (container: Container) => Promise<T>): Promise<T> =>
  Trial.use(engine, { Image, Cmd: ["none"], NetworkDisabled: true }, ({ container }) => work(container));

export async function readInventory(session: Session, id: string): Promise<Inventory> {
  const { Architecture, Config } = await session.engine.docker.getImage(id).inspect();
  const paths = ["/var/lib/dpkg/status", "/lib/apk/db/installed", "/opt/base/share/doc/sbom.cdx.json", VERSION_FILE];
  const [dpkg, apk, bill, file] = await inContainerOf(session, id, (container) =>
    allFinished(paths.map((path) => readFile(container, path))),
  );
  const variable = Config.Env?.find((entry) => entry.startsWith("APP_VERSION="))?.replace(/^\w+=/, "");
  const ask = async (): Promise<string | undefined> =>
    file?.isProgram
      ? (await runBare(session.engine, id, [], ["/bin/sh", "-c", `${VERSION_FILE} 2>/dev/null`]))[0]
      : file?.text;
  return {
    packages: new Map([
      ...parseDpkgStatus(dpkg?.text ?? "", Architecture),
      ...parseApkDatabase(apk?.text ?? ""),
      ...parseBill(bill?.text ?? "{}"),
    ]),
    version: (variable || (await ask()))?.trim() || null,
  };
}

function readChecksums(session: Session, id: string): Promise<Map<string, string>> {
  return inContainerOf(session, id, async (container) => {
    const sums = new Map<string, string>();
    const archive = (await container.export()) as Readable;
    const { signal } = session.options;
    await forEachFile(
      signal ? addAbortSignal(signal, archive) : archive,
      async ({ name, mode, uid, linkname }, body) => {
        const hash = createHash("sha256").update(`${mode} ${uid} ${linkname}`);
        for await (const chunk of body) hash.update(chunk);
        if (!VOLATILE.test(name)) sums.set(`/${name}`, hash.digest("base64"));
      },
    );
    return sums;
  });
}

/** A Dockerfile may fetch what no package manager knows of. This reads both images whole. */
export async function findChangedFiles(session: Session, oldId: string, newId: string): Promise<string[]> {
  const [before, after] = await allFinished([readChecksums(session, oldId), readChecksums(session, newId)]);
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .sort();
}
