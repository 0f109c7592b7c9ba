import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { COMMAND, start } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { expectAccessible, reaches } from "../page/pages.ts";
import { docker, script } from "../support/container.ts";
import { engine } from "../support/images.ts";
import { Client, containerAt, desktopImage, inDesktop, logInPage, loginForm, newGateway, newPage } from "./gateway.ts";

let image;
beforeAll(async () => {
  image = await desktopImage("shell");
});

async function running(args, env) {
  const gateway = newGateway();
  gateway.addUsers(["ann", "bob"]);
  const replica = await gateway.start(args, env);
  onTestFinished(replica.kill);
  return { gateway, replica, url: replica.url };
}

test("a slow start shows its progress, and a crash its status and its log, as text", async () => {
  const files = { "/etc/cont-init.d/50-wait.sh": script("until [ -e /tmp/go ]; do sleep 0.1; done") };
  const crashing = await desktopImage("crashing", {
    app: "echo '<b>no such plug-in</b>'; exit 7",
    files,
    env: { APP_NAME: "<Crash>" },
  });
  const { gateway, replica, url } = await running([crashing]);
  const client = new Client();
  await client.ask(`${url}login`, loginForm("ann"));
  const { status, text } = await client.ask(`${url}?resize=scale`);
  expect([status, text]).toEqual([202, expect.stringContaining("Starting &#60;Crash&#62;…")]);
  expect(text).toContain("url=/open/crashing?look&#38;resize=scale");
  const shown = await newPage();
  await shown.setContent(text.replace(/<meta http-equiv.*?>/, ""));
  await expectAccessible(shown, "gateway-progress");
  await expect.poll(async () => (await gateway.list())[0]?.state).toBe("running");
  await inDesktop(`http://${(await gateway.list())[0].id}`, "touch /tmp/go");
  await replica.printed(/The desktop crashing-\w+ of 'ann' has ended with status 7/);
  const later = await logInPage(await newPage(), `${url}open/crashing?look`, "ann");
  await later.getByRole("heading", { name: "<Crash> has failed, with status 7." }).waitFor();
  expect(await later.locator("pre").textContent()).toContain("<b>no such plug-in</b>");
  await expectAccessible(later, "gateway-crash");
});

test("a desktop that is killed under its viewer says so", async () => {
  const page = await logInPage(await newPage(), (await running([image])).url, "ann");
  await reaches(page, "connected");
  await containerAt(page.url()).kill();
  await page.getByText("has failed, with status 137").waitFor();
  await page.getByRole("link", { name: "Start it again" }).click();
  await reaches(page, "connected");
});

test("a missing image is named, and a new one applies at the next start", async () => {
  const changing = await desktopImage("changing", { files: { "/version": "1" } });
  const { gateway, replica, url } = await running([changing]);
  const client = new Client();
  const desktop = (await client.logIn(url, "ann")).url;
  await desktopImage("changing", { files: { "/version": "2" } });
  expect(await inDesktop((await client.go(url)).url, "cat /version")).toBe("1");
  await gateway.operate("stop", "ann");
  expect(await inDesktop((await client.go(desktop)).url, "cat /version")).toBe("2");

  await docker.getImage(changing).remove({ force: true, noprune: true });
  expect(await new Client().logIn(url, "bob")).toMatchObject({
    status: 503,
    text: expect.stringContaining("does not have the image"),
  });
  await replica.printed(/of 'bob' did not start. The engine does not have the image/);
});

test("the limit holds for users who come at once, and an unwatched desktop makes room", async () => {
  const { gateway, replica, url } = await running([image, "--max-desktops", "1", "--idle", "6s"]);
  const clients = [new Client(), new Client()];
  const answers = await Promise.all(["ann", "bob"].map((user, at) => clients[at].logIn(url, user)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 503]);
  const first = answers.findIndex(({ status }) => status === 200);
  expect(answers[1 - first].text).toContain("All 1 desktops are in use.");
  await replica.printed(/did not start. All 1 desktops/);

  const [client, desktop] = [clients[first], answers[first].url];
  const viewer = await client.watch(desktop);
  const metadata = async () => JSON.parse((await client.ask(`${desktop}metadata`)).text);
  await expect.poll(async () => (await metadata()).uptimeSeconds).toBeGreaterThan(10);
  viewer.socket.close();
  // Requests do not keep it awake.
  await expect.poll(async () => (await client.ask(`${desktop}webdata.json`)).status).toBe(410);
  await replica.printed(/has been stopped, since no one has watched it for/);
  expect((await gateway.list()).map(({ state }) => state)).toEqual(["stopped"]);
  expect((await clients[1 - first].go(url)).status).toBe(200);
});

test("an engine that refuses a desktop is quoted", async () => {
  const { replica, url } = await running([image, "--cpus", "9999"]);
  expect((await new Client().logIn(url, "ann")).text).toMatch(/The engine is full, or refuses the desktop: .*CPU/i);
  await replica.printed(/did not start. The engine is full/);
});

test("without the engine, open pages go on, others are told, and a logout is saved later", async () => {
  const [path, sockets] = [join(folderWith(), "engine"), new Set()];
  let isSilent = false;
  const way = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket.on("error", () => {}));
    if (!isSilent) pipeline(socket, connect(engine.address.replace("unix://", "")), socket, () => {});
  });
  await once(way.listen(path), "listening");
  onTestFinished(() => void way.close());
  const { gateway, replica, url } = await running([image], {
    DOCKER_HOST: `unix://${path}`,
    GATEWAY_METRICS_TOKEN: "secret",
  });
  const [ann, bob] = [new Client(), new Client()];
  const desktop = (await ann.logIn(url, "ann")).url;
  const viewer = await ann.watch(desktop);
  isSilent = true;
  for (const socket of sockets) socket.destroy();

  expect(await bob.logIn(url, "bob")).toMatchObject({ status: 503, text: expect.stringContaining("does not answer") });
  await replica.printed(/WARNING: The engine that runs the desktops does not answer/);
  const metrics = (authorization) => bob.ask(`${url}metrics`, { headers: { authorization } });
  await expect
    .poll(async () => (await metrics("Bearer secret")).text)
    .toMatch(/_sockets 1\n.*_engine_up 0\n.*_logins_total 2\n/s);
  expect([
    (await metrics("Bearer wrong")).status,
    (await bob.ask(`${url}healthz`)).status,
    viewer.socket.readyState,
  ]).toEqual([401, 200, 1]);

  const copy = Object.assign(new Client(), { jars: structuredClone(ann.jars) });
  expect((await ann.go(`${desktop}logout`)).text).toContain("could not be saved");
  await viewer.closed;
  isSilent = false;
  await replica.printed(/The engine answers again/);
  await replica.kill();
  await gateway.start([image], { GATEWAY_LISTEN: `127.0.0.1:${new URL(url).port}` });
  expect((await copy.ask(`${desktop}webdata.json`)).status).toBe(401);
});

test("two replicas make one desktop, and honour each other's logins and logouts", async () => {
  const gateway = newGateway();
  const { url, account } = await gateway.start([image]);
  const second = new URL((await gateway.start([image])).url);
  const ports = [new URL(url).port, second.port];
  const names = ["Ann", "ann", "a.b@example.org", "é".repeat(64)];
  gateway.addUsers(names);
  const visits = await Promise.all(
    names.map((name) => Promise.all([url, second.href].map((portal) => new Client().logIn(portal, name)))),
  );
  expect(visits.flat().map(({ status }) => status)).toEqual(Array(8).fill(200));
  expect(new Set(visits.flat().map((visit) => new URL(visit.url).hostname)).size).toBe(4);
  expect((await gateway.list()).map(({ user }) => user).sort()).toEqual(names.toSorted());

  const client = new Client();
  const desktop = (await client.logIn(url, account.user, account.password)).url;
  const viewer = await Object.assign(client, { port: ports[1] }).watch(desktop);
  await Object.assign(client, { port: ports[0] }).go(`${desktop}logout`);
  await viewer.closed;
});

test("an account that is a moment old gets in, although the next request goes to another replica", async () => {
  const { gateway, url } = await running([image]);
  const other = new URL((await gateway.start([image])).url).port;
  for (const name of ["cy", "di", "ed"]) {
    const client = new Client();
    gateway.addUsers([name]);
    await client.ask(`${url}login`, loginForm(name));
    const { text } = await Object.assign(client, { port: other }).ask(`${url}open/shell?look`);
    expect(text).not.toContain("Password");
  }
});

test("requests that are sent without waiting for answers cost neither the gateway nor a guest's place", async () => {
  const { url } = await running([image]);
  const { host, port } = new URL((await new Client().logIn(url, "ann")).url);
  const request = (more = "") => `GET /share HTTP/1.1\r\nHost: ${host}\r\n${more}\r\n`;
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  socket.resume().write(request().repeat(120) + request("Connection: upgrade\r\nUpgrade: websocket\r\n"));
  await once(socket, "close");
  const impatient = connect(port, "127.0.0.1").on("error", () => {});
  impatient.write(request().repeat(200));
  await once(impatient, "data");
  impatient.destroy();
  const statuses = () =>
    Promise.all(Array.from({ length: 100 }, async () => (await new Client().ask(`http://${host}/share`)).status));
  await expect.poll(statuses).toEqual(Array(100).fill(403));
});

test("the operator's commands show in the log, and a mistyped folder is not made", async () => {
  const { gateway, replica, url } = await running([image]);
  const client = new Client();
  await client.watch((await client.logIn(url, "ann")).url);
  await gateway.operate("logout", "ann");
  await replica.printed(/The connections of 'ann' are closed/);
  const { status, stderr } = await gateway.operate("user", "list", "--folder", join(folderWith(), "typo"));
  expect([status, stderr]).toEqual([1, expect.stringContaining("No gateway has used the folder")]);
});

test("removing a volume asks first", async () => {
  const { gateway, url } = await running([image]);
  await new Client().logIn(url, "ann");
  expect(await gateway.operate("rm", "ann")).toMatchObject({ status: 2, stderr: expect.stringContaining("--yes") });
  for (const [answer, left] of [
    ["", 1],
    ["y", 0],
  ]) {
    const terminal = start("script", ["-qec", `'${process.execPath}' '${COMMAND}' gateway rm ann`, "/dev/null"], {
      env: gateway.place,
    });
    await terminal.printed(/Delete all files of 'ann' in shell for good/);
    terminal.child.stdin.write(`${answer}\r`);
    await terminal.ended;
    expect(await gateway.list()).toHaveLength(left);
  }
});

test.each([
  [["--idle", "soon"], "--idle is 'soon'"],
  [["-e", "VNC_LISTENING_PORT=5900"], "sets VNC_LISTENING_PORT itself"],
  [["--url", "https://desktops.example", "--tls-cert", "/dev/null", "--tls-key", "/none"], "no usable certificate"],
])("%j stops the gateway", async (args, message) => {
  expect(await newGateway().operate(image, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
