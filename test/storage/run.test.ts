// What `baseimage-gui run` keeps, and whose it is. A base image's stand-in plays the application.
import { readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { command, json, startCommand } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { Container, createContainer, docker } from "../support/container.ts";
import { images, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { hostFolder } from "./host.ts";

/** An application's image under a name of its own, so that it has data of its own. */
async function application(name, tags = ["latest"], Volumes = {}) {
  const draft = await createContainer({
    image: images.gui,
    app: "exec /.baseimage-gui-probe stand-in",
    ports: [],
    config: { Volumes },
  });
  const repo = `${repository}/run-${process.pid}-${name}`;
  for (const tag of tags) await draft.handle.commit({ repo, tag });
  atEnd(async () => {
    await command(["data", "rm", repo]);
    for (const tag of tags) await docker.getImage(`${repo}:${tag}`).remove({ noprune: true });
  });
  return repo;
}

async function run(...args) {
  const running = startCommand(["run", ...args, "--port", "0", "--json"]);
  atEnd(() => running.child.kill() && running.ended);
  const result = JSON.parse((await running.printed(/^\{.*\}$/m))[0]);
  expect(result.error).toBeUndefined();
  const container = Container.running(result.container);
  return {
    ...result,
    child: running.child,
    asApp: (line) => container.sh(line, { user: "app" }),
    async interrupt() {
      running.child.kill("SIGINT");
      const { status, stderr } = await running.ended;
      expect(status, stderr).toBe(0);
      return stderr;
    },
  };
}

describe.concurrent("run", () => {
  test("keeps an application's files through Ctrl-C, an update and --fresh, until they are removed", async ({
    expect,
  }) => {
    const image = await application("kept", ["1.0", "2.0"], { "/storage": {} });
    const first = await run(`${image}:1.0`);
    await first.asApp("echo dear >'/config/my lettér'; ln -s /etc/passwd /config/link");
    await first.asApp("ln /config/my* /config/xdg/twin");
    await Container.running(first.container).sh("echo film >/storage/film");
    expect(await command(["data", "rm", image])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Nothing was removed"),
    });
    const { name, volumes } = first.data;
    expect(await first.interrupt()).toMatch(
      new RegExp(
        `starts from nothing[^]*/config is kept in the volume ${volumes["/config"]}.*data copy ${name} FOLDER`,
      ),
    );

    const fresh = await run(`${image}:1.0`, "--fresh");
    expect([fresh.data, await fresh.asApp("ls /config /storage")]).toEqual([
      null,
      expect.not.stringMatching(/lett|film/),
    ]);
    expect(await fresh.interrupt()).toContain("is deleted when it stops");
    const updated = await run(`${image}:2.0`);
    expect(await updated.asApp("cat /config/my* /storage/film")).toBe("dear\nfilm");
    await updated.interrupt();

    const copy = folderWith();
    await json(["data", "copy", name, copy]);
    expect(
      ["config/my lettér", "config/xdg/twin", "storage/film"].map((file) => readFileSync(`${copy}/${file}`, "utf8")),
    ).toEqual(["dear\n", "dear\n", "film\n"]);
    expect(statSync(`${copy}/storage/film`).uid).toBe(process.getuid());
    expect(await command(["data", "copy", name, copy])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("not an empty folder"),
    });
    expect(await json(["data", "ls"])).toContainEqual(first.data);
    await json(["data", "rm", `${image}:2.0`]);
    expect(await json(["data", "ls"])).not.toContainEqual(expect.objectContaining({ name }));
    expect(await command(["data", "rm", image])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Nothing is kept"),
    });
  });

  test("a second time says why it stops, and works once the first has been killed", async ({ expect }) => {
    const image = await application("twice");
    const first = await run(image);
    await first.asApp("echo dear >/config/letter");
    const { status, stderr } = await command(["run", image, "--port", "0"]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`is running with these files, in the container ${first.container}`),
    ]);
    first.child.kill("SIGKILL");
    const third = await run(image);
    expect(await third.asApp("cat /config/letter")).toBe("dear");
    await third.interrupt();
  });

  test.for([
    ["/config", "1234:1235", [], "1234:1235", /USER_ID=1234 GROUP_ID=1235, to suit the owner of/],
    ["/config/", "0:0", [], "0:0", /That is root/],
    ["/storage", "1026:100", [], "1026:100", /USER_ID=1026 GROUP_ID=100/],
    ["/storage", "0:0", [], "1000:1000", /WARNING: .*cannot write to the mount '\/storage'/],
    [
      "/storage",
      "1026:100",
      ["-e", "USER_ID=7", "-e", "GROUP_ID=7"],
      "7:7",
      /WARNING: .*Set USER_ID=1026 and GROUP_ID=100/,
    ],
  ])(
    "with a folder at %s of %s and %j, the application is %s",
    async ([target, owner, args, ids, said], { expect, task }) => {
      const image = await application(`ids-${task.id.replace(/\W|_/g, "")}`);
      const folder = await hostFolder(`echo dear >letter; chown -R ${owner} .`);
      const before = await folder.survey();
      const running = await run(image, "-v", folder.on(target), ...args);
      expect(await running.asApp("echo $(id -u):$(id -g)")).toBe(ids);
      expect(await running.interrupt()).toMatch(said);
      expect(await folder.survey()).toEqual(expect.arrayContaining(before));
    },
  );

  test.for(["0:0", "1700:1700"])(
    "in a folder of %s at /config, other users' files keep their owner",
    async (owner, { expect }) => {
      const image = await application(`mixed-${owner.split(":")[0]}`);
      const folder = await hostFolder(
        `mkdir theirs; echo dear >theirs/letter; chown -R 1900:1900 theirs; chown ${owner} .`,
      );
      const before = await folder.survey();
      const running = await run(image, "-v", folder.on("/config"));
      await running.asApp("touch /config/saved");
      expect(await running.interrupt()).toContain("have another owner or group, and keep it");
      expect(await folder.survey()).toEqual(expect.arrayContaining(before));
    },
  );

  test("mcp keeps the files too, and test keeps nothing", async ({ expect }) => {
    const image = await application("agent");
    const kept = async () => (await json(["data", "ls"])).filter(({ source }) => source === image);
    await json(["test", image, "--settle", "0", "--screenshot", `${folderWith()}/screen.png`]);
    expect(await kept()).toEqual([]);
    const mcp = startCommand(["mcp", image, "-e", "WEB_FILE_MANAGER=1"]);
    const params = { name: "write_file", arguments: { path: "/config/note", content: "dear" } };
    mcp.child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params })}\n`);
    await mcp.printed(/"id":1/);
    mcp.child.stdin.end();
    expect(await mcp.ended).toMatchObject({ status: 0, stderr: expect.stringContaining("is kept in the volume") });
    const copy = folderWith();
    await json(["data", "copy", image, copy]);
    expect(readFileSync(`${copy}/config/note`, "utf8")).toBe("dear");
  });
});
