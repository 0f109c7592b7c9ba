// Two users in a real browser. The tests are one story, in order.
import { beforeAll, expect, test } from "vitest";
import { ask } from "../access/clients.ts";
import { startCommand } from "../builder/command.ts";
import { pressInPanel } from "../features/pages.ts";
import { button, reaches } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { Client, containerAt, desktopImage, inDesktop, logInPage, newGateway, newPage, PASSWORD } from "./gateway.ts";

const gateway = newGateway();
let image;
let replica;
let account;
let admin;
let zoe;

async function types(page, line) {
  await reaches(page, "connected");
  await expect.poll(() => screenColour(page)).toBe("32,64,96");
  await page.mouse.click(700, 500);
  await page.keyboard.type(`${line}\n`);
}

beforeAll(async () => {
  const withFolder = await desktopImage("folder", { files: { "/storage": { folder: true, uid: 1000 } } });
  image = await desktopImage("shell", { image: withFolder, config: { Volumes: { "/storage": {} } } });
  replica = await gateway.start([image]);
  account = replica.account;
});

test("each user who logs in gets a locked-down desktop of their own", async () => {
  const adding = startCommand(["gateway", "user", "add", "zoë", "--password-stdin"], { env: gateway.place });
  adding.child.stdin.end(`${PASSWORD}\r\n`);
  expect((await adding.ended).status).toBe(0);
  admin = await logInPage(await newPage(), replica.url, replica.account.user, replica.account.password);
  zoe = await logInPage(await newPage(), `${replica.url}?resize=scale`, "zoë");
  await Promise.all([types(admin, "echo admin >~/note"), types(zoe, "echo zoe >~/note")]);
  expect(zoe.url()).toMatch(/^http:\/\/shell-\w+\.localhost:\d+\/\?resize=scale$/);
  await expect.poll(() => inDesktop(zoe.url(), "cat /config/note")).toBe("zoe");
  await expect.poll(() => inDesktop(admin.url(), "cat /config/note")).toBe("admin");
  await replica.printed(/'zoë' has logged in from 127.0.0.1.*The desktop shell-\w+ of 'zoë' has started/s);

  expect(await inDesktop(zoe.url(), "grep -E '^(Uid|CapBnd|NoNewPrivs)' /proc/1/status; touch /x")).toMatch(
    /1000.*\t0+\n.*\t1\n.*Read-only/s,
  );
  const { HostConfig, Mounts } = await containerAt(zoe.url()).inspect();
  expect(HostConfig).toMatchObject({ Memory: 2 ** 30, NanoCpus: 1e9, PidsLimit: 512 });
  expect(Mounts.map(({ Destination }) => Destination).sort()).toEqual(["/config", "/storage"]);
});

test("no one reaches another's desktop: by its address, by a script, or past the gateway", async () => {
  const theirs = new URL("/", admin.url()).href;
  const client = new Client();
  const { url: own } = await client.logIn(replica.url, "zoë");
  expect((await client.go(theirs)).url).toBe(own);
  client.jars.set(new URL(theirs).host, client.jars.get(new URL(own).host));
  expect((await client.socket(`${theirs}websockify`, { "x-gateway-user": "admin" })).status).toBe(401);
  const asGuest = await client.socket(`${theirs}websockify`, { cookie: "share_x=y", "x-gateway-user": "admin" });
  expect(asGuest.status).toBe(403);

  // The victim visits a page that the other's desktop serves, with whatever policy its user likes.
  const lure = await admin
    .context()
    .browser()
    .newContext({ storageState: await admin.context().storageState(), bypassCSP: true });
  const page = await lure.newPage();
  await page.goto(`${own}share?link=any`);
  const outcomes = await page.evaluate(
    async ([desktop, portal]) => {
      const socket = new WebSocket(`${desktop.replace("http", "ws")}websockify`);
      const opening = await new Promise((resolve) => Object.assign(socket, { onopen: resolve, onerror: resolve }));
      await fetch(`${portal}logout`, { method: "POST", mode: "no-cors", credentials: "include" });
      return [
        opening.type,
        await fetch(`${desktop}webdata.json`, { credentials: "include" }).then(
          () => "read",
          () => "refused",
        ),
      ];
    },
    [theirs, replica.url],
  );
  expect(outcomes).toEqual(["error", "refused"]);
  expect((await page.goto(`${theirs}webdata.json`)).status()).toBe(200);
  await lure.close();

  const { Ports } = (await containerAt(theirs).inspect()).NetworkSettings;
  const [{ HostIp, HostPort }] = Ports["5800/tcp"];
  const headers = { "x-gateway-user": "admin", "x-gateway-key": "guess" };
  expect([HostIp, (await ask(`http://127.0.0.1:${HostPort}`, "/webdata.json", { headers })).status]).toEqual([
    "127.0.0.1",
    403,
  ]);
  expect(await inDesktop(theirs, "nc -z 127.0.0.1 5900 || echo closed")).toBe("closed");
});

test("a killed gateway loses nothing, and pages come back without a login", async () => {
  await replica.kill();
  await reaches(zoe, "reconnecting");
  replica = await gateway.start([image], { GATEWAY_LISTEN: `127.0.0.1:${new URL(replica.url).port}` });
  expect(replica.account).toBeUndefined();
  await zoe.evaluate(() => dispatchEvent(new Event("online")));
  await types(zoe, "echo again >>~/note");
  await expect.poll(() => inDesktop(zoe.url(), "cat /config/note")).toBe("zoe\nagain");
});

test("a stopped desktop says so, and starts again with its files", async () => {
  await inDesktop(zoe.url(), "echo stored >/storage/note");
  expect((await gateway.operate("stop", "zoë")).status).toBe(0);
  expect((await gateway.list()).map(({ user, state }) => `${user} ${state}`)).toEqual(["admin running", "zoë stopped"]);
  await zoe.getByRole("link", { name: "Start it again" }).click();
  await reaches(zoe, "connected");
  expect(await inDesktop(zoe.url(), "cat /config/note /storage/note")).toBe("zoe\nagain\nstored");
});

test("?lang= goes through the gateway's pages, and a logout there leaves no share link in force", async () => {
  const page = await newPage();
  await page.goto(`${replica.url}?lang=de`);
  const logIn = async (password) => {
    await page.getByLabel("Benutzername").fill(account.user);
    await page.getByLabel("Passwort").fill(password);
    await page.keyboard.press("Enter");
  };
  await logIn("wrong");
  await page.getByText("Benutzername oder Passwort ist falsch.").waitFor();
  await pressInPanel(admin, "Share");
  await admin.getByLabel("Access").selectOption("control");
  await button(admin, "Make a link").click();
  const link = await admin.getByLabel("The new link").inputValue();
  await button(admin, "Close").click();
  await page.goto(link);
  await reaches(page, "connected");

  await page.goto(`${replica.url}?lang=de`);
  await logIn(account.password);
  await reaches(page, "connected");
  const desktop = page.url();
  expect(desktop).toMatch(/\?lang=de$/);
  await page.goto(link);
  await page.goto(desktop.replace("?", "logout?"));
  await page.getByRole("heading", { name: "Sie sind abgemeldet." }).waitFor();
  await page.goto(desktop);
  await page.getByLabel("Benutzername").waitFor();
  expect(await page.getByRole("alert").count()).toBe(0);
  await page.close();

  await admin.getByText("You were logged out in another tab or elsewhere.").waitFor();
  await button(admin, "Log in").click();
  await admin.getByRole("alert").getByText("You were logged out").waitFor();
  await logInPage(admin, replica.url, account.user, account.password);
});

test("logging out, and removal, close the user's sockets", async () => {
  const client = new Client();
  const viewer = await client.watch((await client.logIn(replica.url, "zoë")).url);
  await pressInPanel(zoe, "Log out");
  await zoe.getByRole("heading", { name: "You are logged out." }).waitFor();
  await viewer.closed;
  expect((await client.go(replica.url)).text).toContain("Password");

  await reaches(admin, "connected");
  await gateway.operate("user", "del", "admin");
  await admin.getByText("Your account was removed.").waitFor();
});
