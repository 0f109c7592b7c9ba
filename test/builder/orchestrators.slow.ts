import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { parseAllDocuments } from "yaml";
import { reaches, visit } from "../page/pages.ts";
import { createContainer } from "../support/container.ts";
import { newSession } from "../support/images.ts";
import { removeLeftovers } from "../support/leftovers.ts";
import { debian13, json, ROOT, repository, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const EXAMPLES = join(ROOT, "images/examples");
const PATIENCE = { timeout: 120_000, interval: 500 };
const built = {};

afterAll(removeLeftovers);
beforeAll(async () => {
  const args = { BASE: await debian13() };
  // Debian's nginx stands in for the official image, which cannot be had offline.
  const proxy = folderWith({
    Dockerfile: `FROM ${args.BASE}\nRUN add-pkg nginx && rm /var/log && mkdir -p /var/log/nginx\n`,
  });
  const folders = {
    MOUSEPAD_IMAGE: join(EXAMPLES, "mousepad"),
    FEATHERPAD_IMAGE: join(EXAMPLES, "featherpad"),
    PROXY_IMAGE: proxy,
  };
  for (const [name, folder] of Object.entries(folders))
    built[name] = (await buildFolder(newSession(), folder, { args })).name;
});

test("compose serves each application, and its screen, under its own path of one proxy", async () => {
  const env = { ...built, PORT: "0", COMPOSE_PROJECT_NAME: repository("several").replace(/\W/g, "-") };
  const compose = (...args) => succeed("docker-compose", args, { cwd: join(EXAMPLES, "several"), env });
  onTestFinished(() => compose("down", "--volumes"));
  await compose("up", "--detach", "--no-build");
  const host = (await compose("port", "proxy", "80")).trim();
  const applications = async () =>
    (await json(["ls", `${host}/mousepad`, `${host}/featherpad`])).map((row) => row.application ?? row.error);
  await expect.poll(applications, PATIENCE).toEqual(["Mousepad", "FeatherPad"]);

  const socket = new WebSocket(`ws://${host}/featherpad/websockify`, "binary", { origin: `http://${host}` });
  onTestFinished(() => socket.terminate());
  expect(String((await once(socket, "message"))[0])).toBe("RFB 003.008\n");

  const [, path] = /or open http:\/\/localhost:0(\/mousepad\/#\S+)/.exec(
    await compose("logs", "--no-color", "mousepad"),
  );
  await reaches(await visit(`http://${host}${path}`), "connected");
});

test("the StatefulSet's container, given the same limits by Docker, passes its probe and takes its secrets", async () => {
  const documents = parseAllDocuments(readFileSync(join(EXAMPLES, "kubernetes/desktops.yaml"), "utf8"));
  const pod = documents.map((document) => document.toJS()).find(({ kind }) => kind === "StatefulSet").spec
    .template.spec;
  const [{ env, securityContext, readinessProbe }] = pod.containers;
  const container = await createContainer({
    image: built.MOUSEPAD_IMAGE,
    app: null,
    user: `${pod.securityContext.runAsUser}:${pod.securityContext.runAsGroup}`,
    env: Object.fromEntries(
      env.map(({ name, value, valueFrom }) => [name, value ?? `the-secret-${valueFrom.secretKeyRef.key}`]),
    ),
    host: {
      ReadonlyRootfs: securityContext.readOnlyRootFilesystem,
      CapDrop: securityContext.capabilities.drop,
      SecurityOpt: ["no-new-privileges"],
      Tmpfs: { "/tmp": "" },
    },
  });
  await (await container.start()).ready();
  const probe = async () =>
    (await fetch(new URL(readinessProbe.httpGet.path, container.url), { redirect: "manual" })).status;
  await expect.poll(probe, PATIENCE).toBe(200);
  expect(await json(["ls", container.url], { env: { WEB_API_TOKEN: "the-secret-token" } })).toMatchObject([
    { application: "Mousepad" },
  ]);
});
