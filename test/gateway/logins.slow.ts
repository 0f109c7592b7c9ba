import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { beforeAll, expect, test } from "vitest";
import { EC, makePair } from "../access/openssl.ts";
import { folderWith } from "../builder/folder.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { expectAccessible, reaches } from "../page/pages.ts";
import { atEnd } from "../support/leftovers.ts";
import { Client, desktopImage, logInPage, newGateway, newPage } from "./gateway.ts";

let image;
beforeAll(async () => {
  image = await desktopImage("shell", { env: { APP_NAME: "The shell" } });
});

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

test("with its own TLS, a user chooses among images by their names and icons", async () => {
  const [gateway, port] = [newGateway(), await freePort()];
  const folder = folderWith({
    ...makePair("gateway", [...EC, "-addext", "subjectAltName=DNS:desktops.example,DNS:*.desktops.example"]),
    "icon.svg":
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="teal"/></svg>',
  });
  gateway.addUsers(["ann"]);
  const tls = ["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/key`, "--listen", `127.0.0.1:${port}`];
  const { url } = await gateway.start([
    image,
    `${image},id=second,icon=${folder}/icon.svg,name=<Second>`,
    "--url",
    `https://desktops.example:${port}`,
    ...tls,
  ]);
  const page = await logInPage(await newPage(), url, "ann", "wrong");
  await page.getByRole("alert").getByText("Incorrect username or password.").waitFor();
  await expectAccessible(page, "gateway-login");
  await logInPage(page, url, "ann");
  await page.getByRole("heading", { name: "Your desktops" }).waitFor();
  expect(await page.getByRole("link").allTextContents()).toEqual(["The shell", "<Second>"]);
  await expect
    .poll(() => page.locator("img").evaluateAll((all) => all.filter((icon) => icon.naturalWidth > 0).length))
    .toBe(2);
  await expectAccessible(page, "gateway-choice");
  await page.getByRole("link", { name: "<Second>" }).click();
  await reaches(page, "connected");
  expect(page.url()).toMatch(/^https:\/\/second-\w+\.desktops\.example:/);

  const statuses = [];
  for (let guess = 0; guess < 12; guess++) statuses.push((await new Client().logIn(url, "ann", "wrong")).status);
  expect([statuses[0], statuses.includes(429)]).toEqual([401, true]);
});

test("a trusted proxy's header names the user, and no one else's does", async () => {
  const url = "https://desktops.example/";
  const behind = async (proxies) => {
    const port = await freePort();
    await newGateway().start([
      image,
      "--url",
      url,
      "--listen",
      `127.0.0.1:${port}`,
      "--trusted-proxies",
      proxies,
      "--user-header",
      "Remote-User",
    ]);
    return (user, proto = "https") =>
      new Client({ port, headers: { "x-forwarded-proto": proto, ...(user && { "remote-user": user }) } });
  };
  const [trusting, wary] = [await behind("127.0.0.1"), await behind("192.0.2.1")];
  const zoe = trusting(Buffer.from("zoë").toString("latin1"));
  const desktop = (await zoe.go(url)).url;
  await zoe.watch(desktop);
  expect(JSON.parse((await zoe.ask(`${desktop}sharing/viewers`)).text)).toMatchObject([{ user: "zoë" }]);
  expect((await Object.assign(trusting("bob"), { jars: zoe.jars }).ask(`${desktop}webdata.json`)).status).toBe(401);
  for (const [client, advice] of [
    [trusting(), "Have the proxy set the header Remote-User"],
    [trusting(["ann", "bob"]), "once"],
    [trusting("ann", "http"), "X-Forwarded-Proto"],
    [wary("ann"), "to --trusted-proxies"],
  ]) {
    expect(await client.go(url)).toMatchObject({ status: 403, text: expect.stringContaining(advice) });
  }
});

test("Firefox gets through to a desktop on localhost", async () => {
  const tell = `desktop.onConnection((isConnected) => isConnected && (document.title = "Through"));`;
  const gateway = newGateway();
  gateway.addUsers(["ann"]);
  const { url } = await gateway.start([
    await desktopImage("telling", { files: { "/opt/noVNC/custom/tell.js": tell } }),
  ]);
  const client = new Client();
  await client.logIn(url, "ann");
  const ticket = (await client.ask(url)).headers.location;
  const browser = await startDesktopBrowser("Firefox", ticket, "Through");
  expect(await browser.xdotool("search", "--onlyvisible", "--name", "Through", "getwindowname")).toContain("Firefox");
  await browser.close();
});

const PEOPLE = {
  ann: { email: "ann@example.org", email_verified: true, groups: ["staff"] },
  bob: { email: "bob@Friends.example", email_verified: true },
  eve: { email: "eve@example.org", email_verified: true, groups: ["visitors"] },
  mallory: { email: "bob@Friends.example", email_verified: false },
};

async function startProvider(redirect) {
  const issuer = `http://127.0.0.1:${await freePort()}`;
  const provider = new Provider(issuer, {
    clients: [{ client_id: "desktops", client_secret: "a secret", redirect_uris: [redirect] }],
    pkce: { required: () => true },
    claims: { email: ["email", "email_verified"], groups: ["groups"] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...PEOPLE[sub] }) }),
  });
  const server = provider.listen(new URL(issuer).port, "127.0.0.1");
  await once(server, "listening");
  atEnd(() => server.close().closeAllConnections());
  return issuer;
}

test("OpenID Connect admits by group and by name, and no one else", async () => {
  const [gateway, port] = [newGateway(), await freePort()];
  const issuer = await startProvider(`http://localhost:${port}/oidc/callback`);
  const rule = ["--allow-groups", "staff", "--allow-users", "*@friends.example", "--oidc-scope", "openid email groups"];
  const args = [
    image,
    "--listen",
    `127.0.0.1:${port}`,
    "--oidc-issuer",
    issuer,
    "--oidc-client-id",
    "desktops",
    ...rule,
  ];
  const { url, account, printed } = await gateway.start(args, { GATEWAY_OIDC_CLIENT_SECRET: "a secret" });
  async function signIn(name) {
    const page = await newPage();
    // The provider's own page asks for a font on the internet.
    await page.route(/^https:/, (route) => route.abort());
    await page.goto(url);
    await page.locator("[name=login]").fill(name);
    await page.locator("[name=password]").fill("any");
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "Continue" }).click();
    return page;
  }
  const ann = await signIn("ann");
  await reaches(ann, "connected");
  await reaches(await signIn("bob"), "connected");
  await (await signIn("eve")).getByRole("heading", { name: "is not among those who may enter" }).waitFor();
  await (await signIn("mallory")).getByRole("heading", { name: "has not verified the address" }).waitFor();
  await printed(/Failed login from 127.0.0.1. 'eve@example.org'/);
  expect([account, (await gateway.list()).map(({ user }) => user)]).toEqual([
    undefined,
    ["ann@example.org", "bob@Friends.example"],
  ]);
  expect((await new Client().go(`${url}oidc/callback?code=x&state=y`)).status).toBe(400);

  await gateway.operate("logout", "ann@example.org");
  await reaches(ann, "expired");
});
