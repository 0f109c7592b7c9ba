// The StatefulSet example on a real Kubernetes. The tests are one story, in order.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { ACCOUNT } from "../access/clients.ts";
import { fillLogin } from "../access/page.ts";
import { debian13, ROOT, repository, succeed } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { reaches } from "../page/pages.ts";
import { launchChromium, screenShares } from "../support/browser.ts";
import { newSession } from "../support/images.ts";
import { removeLeftovers } from "../support/leftovers.ts";
import { startCluster } from "./kubernetes/cluster.ts";

const EXAMPLES = join(ROOT, "images/examples");
const IMAGE = "localhost/mousepad-desktop:test";
const NOTE = "Kept across pods";
const TOKEN = "a-token-for-monitoring";
let cluster;
let page;

const kubectl = (...args) => cluster.kubectl("--namespace=desktops", ...args);
const inPod = (pod, script) => kubectl("exec", pod, "--", "sh", "-c", script);
const activeTitle = () => inPod("desktop-0", "DISPLAY=:0 xdotool getactivewindow getwindowname || true");
const bothReady = () => kubectl("wait", "pod/desktop-0", "pod/desktop-1", "--for=condition=Ready", "--timeout=300s");
const podNames = () => kubectl("get", "pods", "--output=name");

/** The example's image, with xdotool to tell which window is in front. */
async function buildImage() {
  const args = { BASE: await debian13() };
  const { name } = await buildFolder(newSession(), join(EXAMPLES, "mousepad"), { args });
  const tag = `${repository("kubernetes")}:latest`;
  await buildFolder(newSession(), folderWith({ Dockerfile: `FROM ${name}\nRUN add-pkg xdotool\n` }), { tag });
  return tag;
}

/** As the example's first lines say. */
async function createSecrets() {
  const { WEB_AUTHENTICATION_USERNAME: username, WEB_AUTHENTICATION_PASSWORD: password } = ACCOUNT;
  const cwd = folderWith({ login: `username=${username}\npassword=${password}\ntoken=${TOKEN}\n` });
  const certificate = "req -x509 -newkey rsa:2048 -noenc -subj /CN=*.desktops.example -keyout key -out cert";
  await succeed("openssl", certificate.split(" "), { cwd });
  await kubectl("create", "secret", "generic", "desktop", `--from-env-file=${cwd}/login`);
  await kubectl("create", "secret", "tls", "desktops-tls", `--cert=${cwd}/cert`, `--key=${cwd}/key`);
}

/** Opens a desktop's address once the ingress has a pod for it. */
async function open(name) {
  await expect.poll(async () => (await page.goto(`https://${name}.desktops.example/`)).status()).toBe(200);
}

async function expectMousepad(screenshot) {
  await reaches(page, "connected");
  await expect.poll(activeTitle).toMatch(/Mousepad$/);
  // An empty screen is black, and an empty document white.
  await expect.poll(async () => (await screenShares(page)).dark).toBeLessThan(0.1);
  await page.screenshot({ path: join(ROOT, `test-results/kubernetes-${screenshot}.png`) });
}

afterAll(removeLeftovers);
afterEach(async ({ task }) => {
  if (task.result?.state !== "fail") return;
  await page.screenshot({ path: join(ROOT, "test-results/kubernetes-failed.png") });
  for (const args of [["events"], ["logs", "desktop-0", "--tail=60"]]) {
    const { stdout, stderr } = await cluster.attempt("--namespace=desktops", ...args);
    console.log(stdout, stderr);
  }
});

beforeAll(async () => {
  cluster = await startCluster();
  await cluster.loadImage(await buildImage(), IMAGE);
  for (const name of ["first", "second"]) await cluster.addVolume(name);
  const browser = await launchChromium({
    executablePath: cluster.chromium,
    args: ["--host-resolver-rules=MAP *.desktops.example 127.0.0.1, MAP * ~NOTFOUND"],
  });
  page = await browser.newPage({ ignoreHTTPSErrors: true, viewport: { width: 1000, height: 700 } });
  page.setDefaultTimeout(120_000);
});

test("the example, with only its image set, starts two desktops under the restricted profile", async () => {
  const example = readFileSync(join(EXAMPLES, "kubernetes/desktops.yaml"), "utf8");
  await cluster.apply(example.replace(/(?<=image: ).*/, IMAGE));
  await createSecrets();
  await expect.poll(podNames).toBe("pod/desktop-0\npod/desktop-1");
  await bothReady();

  const plain = await cluster.attempt("--namespace=desktops", "run", "plain", `--image=${IMAGE}`, "--dry-run=server");
  expect(plain.stderr).toContain('violates PodSecurity "restricted');
  const status = await inPod("desktop-0", "cat /proc/1/status");
  for (const line of [/^Uid:\t1000\t/m, /^CapBnd:\t0+$/m, /^NoNewPrivs:\t1$/m, /^Seccomp:\t2$/m]) {
    expect(status).toMatch(line);
  }
  expect(await inPod("desktop-0", "grep ' / ' /proc/mounts")).toMatch(/ ro,/);
});

test("a user logs in through the ingress, sees the window, and saves a file", async () => {
  await cluster.startIngress("desktops");
  await open("desktop-0");
  const metadata = (headers) =>
    page.evaluate(async (headers) => (await fetch("/metadata", { headers })).status, headers);
  expect([await metadata({}), await metadata({ authorization: `Bearer ${TOKEN}` })]).toEqual([401, 200]);
  await fillLogin(page);
  await expectMousepad("first-pod");

  await page.mouse.click(700, 400);
  await page.keyboard.type(NOTE);
  await page.keyboard.press("Control+s");
  await expect.poll(activeTitle).toBe("Save As");
  await page.keyboard.press("Control+a");
  await page.keyboard.type("note.txt");
  // GTK's dialog ignores the key until it has read its folder, which is /config.
  const save = async () => {
    await page.keyboard.press("Alt+s");
    return inPod("desktop-0", "cat /config/note.txt || true");
  };
  await expect.poll(save).toBe(NOTE);
});

test("the pod that replaces a deleted one has its /config, and the user's session", async () => {
  const modes = "stat -c '%n %a %u' /config/note.txt /config/webauth-*";
  const before = await inPod("desktop-0", `touch /tmp/old-pod && ${modes}`);
  await kubectl("delete", "pod", "desktop-0");
  await expect.poll(podNames).toContain("desktop-0");
  await bothReady();
  expect(await inPod("desktop-0", "ls /tmp")).not.toContain("old-pod");
  expect(await inPod("desktop-0", "cat /config/note.txt")).toBe(NOTE);
  expect(await inPod("desktop-0", modes)).toBe(before);
  // The page was left open, and comes back by itself.
  await expect.poll(activeTitle).toMatch(/Mousepad$/);
  await expectMousepad("second-pod");
});

test("the other desktop has a volume and a login of its own", async () => {
  expect(await inPod("desktop-1", "ls /config")).not.toContain("note.txt");
  await open("desktop-1");
  await fillLogin(page);
  await reaches(page, "connected");
});
