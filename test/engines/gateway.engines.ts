// The gateway's chart on a real Kubernetes. The tests are one story, in order.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { makePair } from "../access/openssl.ts";
import { build, buildFlags, debian13, json, ROOT, repository } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { pressInPanel } from "../features/pages.ts";
import { logInPage, PASSWORD } from "../gateway/gateway.ts";
import { reaches } from "../page/pages.ts";
import { launchChromium, screenColour } from "../support/browser.ts";
import { newSession } from "../support/images.ts";
import { removeLeftovers } from "../support/leftovers.ts";
import { startCluster } from "./kubernetes/cluster.ts";

const URL = "https://desktops.example/";
const REPLICAS = "--selector=app.kubernetes.io/name=lab-gateway";
const VALUES = {
  image: "localhost/gateway:test",
  host: "desktops.example",
  desktops: [
    { image: "localhost/shell:test", name: "Shell", icon: readFileSync(join(ROOT, "docs/images/phone.png"), "base64") },
    { image: "localhost/missing:test" },
  ],
  environment: { WEB_AUDIO: 1, GREETING: "$(HOME) $$" },
  options: { "trusted-proxies": "10.244.0.1", "pull-policy": "Never", idle: "10m" },
  ingress: { tlsSecret: "tls" },
};
let cluster;
let browser;
let admin;
let zoe;

const kubectl = (...args) => cluster.kubectl("--namespace=desktops", ...args);
const operate = (line) => kubectl("exec", "deploy/lab-gateway", "--", "sh", "-c", line);
const podOf = (page) => `${/\/\/([^.]+)/.exec(page.url())[1]}-0`;
const inDesktop = (page, script) => kubectl("exec", podOf(page), "--", "sh", "-c", script);
const install = (values) =>
  cluster.helm(
    "upgrade",
    "--install",
    "lab",
    join(ROOT, "images/gateway/chart"),
    "--namespace=desktops",
    "--wait",
    "--timeout=90s",
    `--values=${folderWith({ values: JSON.stringify(values) })}/values`,
  );

async function enter(user, password, image = "Shell") {
  const page = await browser.newPage({ ignoreHTTPSErrors: true, viewport: { width: 1000, height: 700 } });
  page.setDefaultTimeout(60_000);
  await logInPage(page, URL, user, password);
  await page.getByRole("heading", { name: "Your desktops" }).waitFor();
  await page.getByRole("link", { name: image }).click({ noWaitAfter: true });
  return page;
}

async function types(page, line) {
  await page.locator("[data-status=connected]").waitFor();
  await expect.poll(() => screenColour(page)).toBe("32,64,96");
  await page.mouse.click(700, 500);
  await page.keyboard.type(`${line}\n`);
}

afterAll(removeLeftovers);
afterEach(async ({ task }) => {
  if (task.result?.state !== "fail") return;
  for (const args of [["events"], ["logs", REPLICAS, "--tail=30"]])
    console.log((await cluster.attempt("--namespace=desktops", ...args)).stdout);
});

beforeAll(async () => {
  cluster = await startCluster();
  const [shell, gateway] = ["shell", "gateway"].map((name) => `${repository(name)}:latest`);
  const Dockerfile = `FROM ${await debian13()}\nRUN add-pkg xterm\nCOPY startapp.sh /\n`;
  await buildFolder(
    newSession(),
    folderWith({ Dockerfile, "startapp.sh": "#!/bin/sh\nexec xterm -bg '#204060' -e sh\n" }),
    { tag: shell },
  );
  await build(["debian-13", "--headless", "--repository", repository("headless")]);
  await json(["gateway", "image", "--tag", gateway, "--base", `${repository("headless")}:debian-13`, ...buildFlags]);
  await cluster.loadImage(shell, "localhost/shell:test");
  await cluster.loadImage(gateway, VALUES.image);
  for (const name of ["first", "second", "third"]) await cluster.addVolume(name);
  browser = await launchChromium({
    executablePath: cluster.chromium,
    args: ["--host-resolver-rules=MAP *desktops.example 127.0.0.1, MAP * ~NOTFOUND"],
  });
});

test("Helm installs two replicas under the restricted profile, and one prints the first password", async () => {
  await cluster.kubectl("create", "namespace", "desktops");
  await cluster.kubectl("label", "namespace", "desktops", "pod-security.kubernetes.io/enforce=restricted");
  const pair = folderWith(makePair("desktops.example"));
  await kubectl("create", "secret", "tls", "tls", `--cert=${pair}/cert`, `--key=${pair}/key`);
  await install(VALUES);
  await cluster.startIngress("desktops");
  const passwords = [...(await kubectl("logs", REPLICAS)).matchAll(/with the password (\S+)/g)];
  expect(passwords).toHaveLength(1);
  admin = await enter("admin", passwords[0][1]);

  const may = async (...action) =>
    (
      await cluster.attempt(
        "auth",
        "can-i",
        ...action,
        "--as=system:serviceaccount:desktops:lab-gateway",
        "--namespace=desktops",
      )
    ).stdout.trim();
  expect([
    await may("get", "secret/tls"),
    await may("create", "pods", "--subresource=exec"),
    await may("list", "nodes"),
  ]).toEqual(["no", "no", "no"]);
});

test("two users get a desktop each, through both replicas in turn", async () => {
  await operate(`echo '${PASSWORD}' | baseimage-gui gateway user add zoë --password-stdin`);
  zoe = await enter("zoë");
  for (const [page, name] of [
    [admin, "admin"],
    [zoe, "zoe"],
  ]) {
    await types(page, `echo ${name} "$GREETING" >~/note`);
    await expect.poll(() => inDesktop(page, "cat /config/note || true")).toBe(`${name} $(HOME) $$`);
  }
  await zoe.screenshot({ path: join(ROOT, "test-results/kubernetes-gateway.png") });

  // This cluster enforces no network policy, which leaves the key to do it.
  const address = await kubectl("get", "pod", podOf(admin), "--output=jsonpath={.status.podIP}");
  const request = String.raw`printf 'GET / HTTP/1.0\r\nx-gateway-user: admin\r\n\r\n'`;
  expect(
    await inDesktop(zoe, `${request} | nc -w 5 ${address} 5800 | head -n 1; ls /run/secrets 2>/dev/null; true`),
  ).toBe("HTTP/1.1 403 Forbidden");
});

test("an upgrade replaces the replicas, and keeps the logins and the desktops", async () => {
  await inDesktop(zoe, "touch /tmp/same-pod");
  const before = (await kubectl("get", "pods", REPLICAS, "--output=name")).split("\n");
  await install({ ...VALUES, options: { ...VALUES.options, idle: "11m" } });
  await expect
    .poll(async () => (await kubectl("get", "pods", "--output=name")).split("\n").filter((pod) => before.includes(pod)))
    .toEqual([]);
  await expect
    .poll(async () => (await types(zoe, "ls /tmp/same-pod >~/seen")) ?? inDesktop(zoe, "cat /config/seen || true"))
    .toBe("/tmp/same-pod");
});

test("a stopped desktop starts again with its files", async () => {
  await operate("baseimage-gui gateway stop zoë");
  await zoe.getByRole("link", { name: "Start it again" }).click({ noWaitAfter: true });
  await types(zoe, "");
  expect(await inDesktop(zoe, "cat /config/note; ls /tmp")).toMatch(/^zoe (?!.*same-pod)/s);
});

test("a missing image and a full quota each get their page", async () => {
  const page = await enter("zoë", PASSWORD, "missing");
  await page.getByRole("heading", { name: "The engine does not have the image 'localhost/missing:test'." }).waitFor();
  await kubectl("create", "quota", "full", "--hard=pods=4");
  await expect.poll(() => kubectl("get", "quota", "full", "--output=jsonpath={.status.used.pods}")).toBe("4");
  await page.getByRole("link", { name: "Start it again" }).click({ noWaitAfter: true });
  await page.getByRole("heading", { name: /The engine is full, .*exceeded quota/ }).waitFor();
  expect(await kubectl("logs", REPLICAS, "--tail=50")).toMatch(/did not start. The engine is full/);
});

test("a logout reaches both replicas, and a removed desktop is gone with its claim", async () => {
  const other = await enter("zoë");
  await types(other, "");
  await pressInPanel(zoe, "Log out");
  await reaches(other, "expired");
  await operate("baseimage-gui gateway rm zoë --yes");
  expect(await operate("baseimage-gui gateway ls")).toMatch(/^USER.*\nadmin +shell +running +shell-\w+$/);
  await expect.poll(async () => (await kubectl("get", "pvc", "--output=name")).split("\n")).toHaveLength(1);
});
