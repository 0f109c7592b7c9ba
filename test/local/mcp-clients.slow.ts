import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { ask } from "../access/clients.ts";
import { createContainer, docker, readyContainer } from "../support/container.ts";
import { repository } from "../support/images.ts";
import { API, agentOn, BEARER, MODERN, readResult, TEXT, writeNote } from "./agents.ts";

const run = promisify(execFile);
/** It takes 40 MB, so it is installed only here. Its second major version needs Node 22. */
const INSPECTOR = "@modelcontextprotocol/inspector-cli@1.0.5";
const INSPECTOR_FOLDER = resolve("node_modules/.cache/mcp-inspector");
const IMAGE = `${repository}:mcp-editor`;
const COMMAND = ["dist/host/baseimage-gui.mjs", "mcp", IMAGE, "--fresh"];

const containers = () => docker.listContainers({ all: true, filters: { ancestor: [IMAGE] } });

beforeAll(async () => {
  mkdirSync(INSPECTOR_FOLDER, { recursive: true });
  await run("npm", ["install", "--prefix", INSPECTOR_FOLDER, "--prefer-offline", "--ignore-scripts", INSPECTOR]);
  const draft = await createContainer({ app: "exec mousepad" });
  await draft.handle.commit({ repo: repository, tag: "mcp-editor" });
  await draft.remove();
  return () => docker.getImage(IMAGE).remove({ force: true, noprune: true });
});

test("the MCP Inspector's command line writes a note and saves it", async () => {
  const container = await readyContainer({ app: "exec mousepad", env: API });
  const use = async (name, args, keepAs) => {
    const { stdout } = await run(
      process.execPath,
      [
        ...["index.js", `${container.url}mcp`, "--header", `Authorization: ${BEARER.authorization}`],
        ...["--method", "tools/call", "--tool-name", name],
        ...Object.entries(args).flatMap(([key, value]) => ["--tool-arg", `${key}=${value}`]),
      ],
      { cwd: `${INSPECTOR_FOLDER}/node_modules/@modelcontextprotocol/inspector-cli/build` },
    );
    const { isError, text } = readResult(JSON.parse(stdout), keepAs);
    expect(isError, text).toBe(false);
  };
  await writeNote(use, "/config/note.txt", "inspector");
  expect(await container.sh("cat /config/note.txt")).toBe(TEXT);
});

test("baseimage-gui mcp serves the SDK's client, over TLS and a base path too, and then removes its container", async () => {
  const settings = ["WEB_FILE_MANAGER=1", "SECURE_CONNECTION=1", "WEB_BASE_PATH=/one"].flatMap((pair) => ["-e", pair]);
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [...COMMAND, ...settings],
    env: process.env,
    stderr: "pipe",
  });
  let said = "";
  transport.stderr.on("data", (text) => {
    said += text;
  });
  const agent = await agentOn(transport);
  onTestFinished(() => agent.client.close());
  await writeNote(agent.use, "/config/note.txt", "stdio");
  expect((await agent.use("read_file", { path: "/config/note.txt" })).data.content).toBe(TEXT);

  const [url] = /https:\/\/127\.0\.0\.1:\d+\/one\//.exec(said);
  expect([(await ask(url, "/one/")).status, (await ask(url, "/one/mcp")).status]).toEqual([200, 401]);
  const [{ Ports }] = await containers();
  expect(Ports.map(({ IP }) => IP)).toEqual(["127.0.0.1", "127.0.0.1"]);
  await agent.client.close();
  await expect.poll(containers).toEqual([]);
});

test("it speaks the revision of 2026, and its container goes even if it is killed", async () => {
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: COMMAND,
    env: process.env,
    stderr: "ignore",
  });
  const agent = await agentOn(transport, MODERN);
  expect((await agent.use("list_windows")).data[0].title).toContain("Mousepad");
  process.kill(transport.pid, "SIGKILL");
  await expect.poll(containers).toEqual([]);
});

test("its output holds only the protocol, a cancelled call gets no answer, and the end of its input ends it", async () => {
  const child = spawn(process.execPath, [...COMMAND, "--verbose"], { stdio: ["pipe", "pipe", "ignore"] });
  onTestFinished(() => void child.kill());
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (line) => lines.push(line));
  const send = (message) => child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  const wait = (id, seconds) =>
    send({
      id,
      method: "tools/call",
      params: { name: "wait", arguments: { until: "window", title: "Never", seconds } },
    });
  child.stdin.write("nonsense\n");
  wait(1, 1);
  wait(2, 2);
  send({ method: "notifications/cancelled", params: { requestId: 1 } });
  await expect.poll(() => lines.length, { timeout: 90_000 }).toBe(2);
  child.stdin.end();
  expect(await once(child, "close")).toEqual([0, null]);
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { error: { code: -32700 } },
    { id: 2, result: { isError: true } },
  ]);
  expect(await containers()).toEqual([]);
});

test("each request of a batch gets an answer, also where the container refuses the batch", async () => {
  const child = spawn(process.execPath, COMMAND, { stdio: ["pipe", "pipe", "ignore"] });
  onTestFinished(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const sendBatch = async (count, params) => {
    const ids = [...Array(count).keys()];
    const batch = [{ method: "notifications/initialized" }, ...ids.map((id) => ({ id, method: "ping", params }))];
    child.stdin.write(`${JSON.stringify(batch.map((message) => ({ jsonrpc: "2.0", ...message })))}\n`);
    const answers = JSON.parse((await lines.next()).value);
    expect(answers.map(({ id }) => id)).toEqual(ids);
    return answers;
  };
  expect(await sendBatch(2)).toMatchObject([{ result: {} }, { result: {} }]);
  expect((await sendBatch(40))[39].error.message).toContain("32 of your calls are under way");
  expect((await sendBatch(2, { text: "x".repeat(9e6) }))[1].error.message).toContain("did not take the request");
  child.stdin.end();
  await once(child, "close");
});
