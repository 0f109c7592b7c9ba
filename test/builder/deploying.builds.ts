// Types the commands of docs/deploying.md, as its reader does.
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { buildFolder, Session } from "@baseimage-gui/builder";
import { expect, test } from "vitest";
import { reaches, visit } from "../page/pages.ts";
import { hostFolder } from "../storage/host.ts";
import { Container } from "../support/container.ts";
import { engine, images, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { serveArchive } from "./archive.ts";
import { COMMAND, json, MINUTES, ROOT, removeImages, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const PATIENCE = { timeout: 60_000, interval: 200 };
const own = `${repository}-deploying-${process.pid}`;
const withOwnName = (text) => text.replaceAll("localhost/mousepad", `localhost/${own}`);
const manual = withOwnName(readFileSync(join(ROOT, "docs/deploying.md"), "utf8"));
const blocks = [...manual.matchAll(/^```sh\n(.*?)^```/gms)].map(([, text]) => text);
const untyped = new Set(blocks);

/** The checkout's command, on the network of the test's archive; and Debian's Compose where Docker has no other. */
const PRELUDE = `set -e
npx() { shift; "${process.execPath}" "${COMMAND}" "$@" --network host; }
if ! docker compose version >/dev/null 2>&1; then
  docker() { if [ "$1" = compose ]; then shift; docker-compose "$@"; else command docker "$@"; fi; }
fi`;

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A folder with a compose file, and a project of its own. */
function machine(cwd, project, address) {
  const env = { WEB_PORT: address, COMPOSE_PROJECT_NAME: `${own}-${project}` };
  const sh = (lines) => succeed("sh", ["-c", `${PRELUDE}\n${lines}`], { cwd, env });
  atEnd(() => sh("docker compose down --volumes"));
  return {
    sh,
    /** The first block that has these words. */
    type(words) {
      const block = blocks.find((text) => text.includes(words));
      untyped.delete(block);
      return sh(block);
    },
    async desktop() {
      const container = Container.running((await sh("docker compose ps -q")).trim());
      await container.until("xdotool search --onlyvisible --name Mousepad");
      return container;
    },
  };
}

test("an application is deployed, updated, taken back, backed up, and restored on another machine", {
  timeout: 20 * MINUTES,
}, async () => {
  atEnd(() => removeImages(own));
  const archive = await serveArchive();
  await archive.offer("canvas 1");
  const Dockerfile = `FROM ${images.applications}\nRUN echo '${archive.source}' >/etc/apt/sources.list.d/own.list && add-pkg canvas\n`;
  const base = `${own}-base`;
  await buildFolder(new Session(engine, { offline: true, network: "host" }), folderWith({ Dockerfile }), { tag: base });
  // The application's files there are not the caller's to remove.
  const top = await hostFolder(`chown ${process.getuid()} .`);
  const [folder, nasFolder] = [join(top.path, "mousepad"), join(top.path, "nas")];
  await json(["new", "mousepad", "--base", base], { cwd: top.path });
  writeFileSync(join(folder, "compose.yaml"), withOwnName(readFileSync(join(folder, "compose.yaml"), "utf8")));
  const address = `127.0.0.1:${await freePort()}`;
  const home = machine(folder, "home", address);

  await home.type("build .  ");
  let desktop = await home.desktop();
  const [, password] = /password: (\w+)/.exec(await home.type("grep password"));
  expect((await desktop.handle.inspect()).HostConfig).toMatchObject({
    RestartPolicy: { Name: "unless-stopped" },
    ShmSize: 2 ** 30,
    LogConfig: { Config: { "max-size": "10m" } },
  });
  const page = await visit(`http://${address}/`);
  await page.locator("input[type=password]").fill(password);
  await page.keyboard.press("Enter");
  await reaches(page, "connected");

  await desktop.sh("touch /storage/notes.txt && echo mine >/config/kept", { user: "app" });
  await home.type("open-in-app");
  await desktop.until("xdotool getactivewindow getwindowname | grep -q notes.txt");
  await page.mouse.click(500, 400);
  await page.keyboard.type("dear diary");
  await page.keyboard.press("Control+s");
  await expect.poll(() => readFileSync(join(folder, "storage/notes.txt"), "utf8"), PATIENCE).toBe("dear diary");
  await desktop.until("xdotool getactivewindow getwindowname | grep -qv '^\\*'");
  const first = await desktop.sh("pgrep -ox mousepad");
  await page.keyboard.press("Control+q");
  await desktop.until(`[ ! -e /proc/${first} ] && xdotool search --onlyvisible --name Mousepad`);

  const canvasVersion = async () => (await home.desktop()).sh("dpkg-query -W canvas | cut -f 2");
  await archive.offer("canvas 2");
  expect(await home.type("update .\n")).toMatch(/^upgraded +canvas +1 +2$/m);
  expect(await canvasVersion()).toBe("2");
  await home.type("--rollback");
  expect(await canvasVersion()).toBe("1");

  await home.type("-cz");
  await home.desktop();
  await home.type("--save");
  await home.sh("docker compose down --volumes");
  await removeImages(`localhost/${own}`);
  mkdirSync(nasFolder);
  copyFileSync(join(folder, "compose.yaml"), join(nasFolder, "compose.yaml"));
  const nas = machine(nasFolder, "nas", address);
  await nas.type("docker load");
  await nas.desktop();
  expect(await nas.type("grep password")).not.toContain(password);

  await nas.type("-xz");
  desktop = await nas.desktop();
  expect(await nas.type("grep password")).toContain(password);
  const read = "cat /config/kept /storage/notes.txt && touch /storage/notes.txt /storage/new";
  expect(await desktop.sh(read, { user: "app" })).toBe("mine\ndear diary");
  await page.reload();
  await reaches(page, "connected");
  await nas.type("open-in-app");
  await desktop.until("xdotool getactivewindow getwindowname | grep -q notes.txt");
  await page.screenshot({ path: "test-results/deploying.png" });
  expect([...untyped]).toEqual([]);
});
