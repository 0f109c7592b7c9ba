import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, Session } from "@baseimage-gui/builder";
import { expect, test } from "vitest";
import { composeFileOf } from "../../packages/host/builder/src/scaffold/compose.ts";
import { engine, images, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { serveArchive } from "./archive.ts";
import { command, inspect, json, MINUTES, outputOf, removeImages, startCommand } from "./command.ts";
import { folderWith } from "./folder.ts";

const NETWORK = ["--network", "host"];

test("update renews the base's and the application's packages, or leaves all as it was", {
  timeout: 5 * MINUTES,
}, async () => {
  const service = `${repository}-paint-${process.pid}`;
  const [base, name] = [`${service}-base`, `localhost/${service}`];
  atEnd(() => removeImages(service));
  const archive = await serveArchive();
  await archive.offer("canvas 1", "crayon 1", "paint 1.9 'Depends: crayon\\n'");
  const session = () => new Session(engine, { offline: true, network: "host" });
  const sources = `rm -f /etc/apt/sources.list.d/* && echo '${archive.source}' >/etc/apt/sources.list`;
  await buildFolder(
    session(),
    folderWith({ Dockerfile: `FROM ${images.headless}\nRUN ${sources} && add-pkg canvas\n` }),
    { tag: base },
  );
  const folder = folderWith({
    Dockerfile: `ARG BASE=${base}\nFROM $BASE\nRUN add-pkg paint && set-cont-env APP_VERSION $(dpkg-query -Wf '\${Version}' paint)\n`,
    "compose.yaml": composeFileOf(service, service),
  });
  /** The images that Compose and `run` would take. */
  const inUse = async () => [(await inspect(name)).Id, (await buildFolder(session(), folder)).id];
  const first = await json(["build", folder, ...NETWORK]);

  await archive.offer("canvas 2", "paint 1.10 'Depends: missing\\n'");
  const failed = await command(["update", folder, ...NETWORK]);
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining("Depends: missing") });
  expect(await inUse()).toEqual([first.id, first.id]);

  await archive.offer("brush 1", "paint 1.11 'Depends: brush\\n'");
  const interrupted = startCommand(["update", folder, ...NETWORK]);
  await Promise.race([archive.asked(), interrupted.ended]);
  interrupted.child.kill("SIGINT");
  expect((await interrupted.ended).status).toBe(130);
  expect(await inUse()).toEqual([first.id, first.id]);

  const updated = await json(["update", folder, ...NETWORK]);
  expect(updated).toMatchObject({
    image: `${name}:latest`,
    previous: `${name}:previous`,
    changed: true,
    version: { from: "1.9", to: "1.11" },
    upgraded: [
      { name: "canvas", from: "1", to: "2" },
      { name: "paint", from: "1.9", to: "1.11" },
    ],
    added: [{ name: "brush", from: null, to: "1" }],
    removed: [{ name: "crayon", from: "1", to: null }],
  });
  expect(await inUse()).toEqual([updated.id, updated.id]);

  const again = await command(["update", folder, ...NETWORK]);
  expect(again.stdout, again.stderr).toContain("Nothing has changed.\nThe application's version is 1.11, as before.");
  expect([...(await inUse()), (await inspect(updated.previous)).Id]).toEqual([updated.id, updated.id, first.id]);

  const back = await command(["update", folder, "--rollback"]);
  expect(back.stdout, back.stderr).toMatch(/^downgraded +paint +1\.11 +1\.9$/m);
  expect(await inUse()).toEqual([first.id, first.id]);

  // The engine's cache still has the steps that installed the old packages.
  appendFileSync(join(folder, "Dockerfile"), "ENV EDITED=1\n");
  const edited = await buildFolder(session(), folder);
  expect(await outputOf(edited.id, "dpkg-query", "-Wf", "${Version} ", "canvas", "paint")).toBe("2 1.11 ");
});
