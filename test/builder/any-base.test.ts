import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { reaches, visit } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { importBusyBox } from "./busybox.ts";
import {
  buildFlags,
  checksOf,
  command,
  inspect,
  MINUTES,
  outputOf,
  repository,
  startCommand,
  succeed,
} from "./command.ts";
import { folderWith } from "./folder.ts";

const image = repository("on-busybox");
let built = { status: -1, stderr: "" };

beforeAll(async () => {
  const base = await importBusyBox(`${repository("busybox")}:latest`, {
    files: { "company/bin/tool": "#!/bin/sh\necho the tool\n" },
    config: { Env: ["PATH=/company/bin:/bin", "COMPANY=acme", "LANG=C.UTF-8"], User: "robot", Entrypoint: ["false"] },
  });
  built = await command(["build", "--base", base, "--tag", image, ...buildFlags]);
  expect(built.status, built.stderr).toBe(0);
}, 15 * MINUTES);

test("the base's user and entry point give way to /init, with a note", async () => {
  const { Config } = await inspect(image);
  expect([Config.User || null, Config.Entrypoint?.[0], Config.Cmd]).toEqual([null, undefined, ["/init"]]);
  expect(built.stderr).toContain("replaces the base's ENTRYPOINT, 'false'");
  expect(await outputOf(image, "find", "/lib", "-type", "f")).toMatch(/^\/lib\/ld-musl-\S+\n$/);
});

test(
  "it passes the test, and the screenshot shows the window",
  async () => {
    const file = join(folderWith(), "new/shot.png");
    expect(await checksOf(image, "--screenshot", file)).toMatchObject({ window: "'Stand-in'" });
    const { width, height, data } = PNG.sync.read(readFileSync(file));
    expect([width, height, data.toString("hex", data.length - 4)]).toEqual([1920, 1080, "2a6fb0ff"]);
  },
  3 * MINUTES,
);

test(
  "its application has the base's environment, PATH and accounts, and either wget finds the page",
  async () => {
    const folder = folderWith({
      Dockerfile: `FROM ${image}\nCOPY startapp.sh /\n`,
      "startapp.sh": `#!/bin/sh
until wget -q --spider http://localhost:5800 2>/dev/null; do sleep 0.1; done
echo "found: $COMPANY, $LANG, $(tool), $(id robot)"
add-pkg xterm || echo "add-pkg refused"
exec /.baseimage-gui-probe stand-in
`,
    });
    const run = startCommand(["run", folder, "--fresh", "--port", "0", "--verbose", ...buildFlags]);
    onTestFinished(() => run.child.kill() && run.ended);
    const [url] = await run.printed(/^http:\S+$/m);
    expect((await run.printed(/found: (.*)/))[1]).toMatch(
      /^acme, C.UTF-8, the tool, uid=1234\(robot\) gid=1234\(robot\)/,
    );
    await run.printed(/add-pkg refused/);
    await succeed("wget", ["-q", "--no-proxy", "--spider", url]);
    // The address is all that a browser needs.
    await reaches(await visit(url), "connected");
    expect((await run.printed(/VNC viewer with the password (\w+)/))[1]).toBe(url.split("#password=")[1]);
  },
  3 * MINUTES,
);

test("yad needs nothing of the base: no GTK, font, icon or locale", async () => {
  const container = await readyContainer({ image });
  for (const options of ["--file", "--form --field=Größe --image=/opt/noVNC/app/images/icons/apple-touch-icon.png"]) {
    const shown = await container.exec(`HOME=/config yad ${options} --window-icon=folder --timeout=1`, { user: "app" });
    expect(shown).toMatchObject({ code: 70, stderr: "" });
  }
});
