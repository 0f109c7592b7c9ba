import { createHash } from "node:crypto";
import { once } from "node:events";
import { beforeAll, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { ACCOUNT, ask, enter, GATEWAY, LOGIN, logIn, openSocket, secureUrl, socketStatus } from "./clients.ts";

const FILE = "/config/webauth-htpasswd";
const FEATURES = { WEB_AUDIO: 1, WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_NOTIFICATION: 1, WEB_API: 1 };
const VNC_PASSWORD = "v1ew3r!x";
let container;
let url;
let clients = 0;

/** The tests stand in for a trusted proxy, so that each can be a client of its own. */
const newClient = () => ({ "x-forwarded-for": `192.0.2.${++clients}` });
const statusWith = async (cookie) => (await ask(url, "/webdata.json", { headers: { cookie } })).status;
const canLogIn = async (name, password) => (await logIn(url, name, password, newClient())).cookie !== "";
const setPassword = (name, input) => container.sh(["webauth-user", "add", name, "--password-stdin"], { input });

async function openSession(name, password) {
  const { cookie } = await logIn(url, name, password, newClient());
  const session = await openSocket(url, "/websockify", { cookie });
  expect(await enter(session.wire)).toBe("in");
  return { cookie, ...session };
}

beforeAll(async () => {
  const env = { ...LOGIN, ...FEATURES, VNC_PASSWORD, SECURE_CONNECTION: 1, CONTAINER_DEBUG: 1 };
  container = await readyContainer({
    app: "env >/tmp/app-environment; exec sleep infinity",
    env: { ...env, WEB_TRUSTED_PROXIES: GATEWAY, WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME: 0 },
  });
  url = secureUrl(container);
});

test("no spelling of a public path leads to anything else", async () => {
  const paths = [
    "/login/../webdata.json",
    "/login/%2e%2e/index.html",
    "/login/..%2findex.html",
    "//webdata.json",
    "/favicon/../index.html?.png",
    "/login\\..\\index.html",
  ];
  for (const path of paths) expect((await ask(url, path)).status, path).toBe(302);
  for (const path of ["/login/websockify", "/login/ws-terminal"]) expect(await socketStatus(url, path)).toBe(302);
  expect((await ask(url, "/share?link=guess")).status).toBe(403);
  expect((await ask(url, "/login/webdata.json")).text).not.toContain("pageToken");
});

test("a login leads back to where the visitor wanted to go, by relative redirects", async () => {
  const first = await ask(url, "/a/b?resize=scale");
  expect(first.headers.location).toBe("../login/");
  expect((await ask(url, "/login")).headers.location).toBe("login/");
  const { status, headers, setCookies, cookie } = await logIn(url, undefined, undefined, {
    cookie: first.setCookies[0].split(";")[0],
  });
  expect([status, headers.location]).toEqual([302, "../a/b?resize=scale"]);
  expect(setCookies[0]).toMatch(/^auth=[\w-]{43}; Max-Age=3600; Path=\/; HttpOnly; Secure; SameSite=Lax$/);
  for (const one of cookie.split("; ")) expect(await statusWith(one)).toBe(200);

  expect((await logIn(url, undefined, undefined, { cookie: "login_success_url=//example.com" })).headers.location).toBe(
    "../",
  );
  expect((await ask(url, "/logout")).setCookies).toEqual([]);
});

test("bad logins get their own answers", async () => {
  const wrong = await logIn(url, "ada", "wrong", newClient());
  expect([wrong.status, wrong.headers.location, wrong.cookie]).toEqual([302, "./", ""]);
  expect(wrong.setCookies[0]).toMatch(/^login_result=INVALID_CREDENTIALS/);
  expect(await canLogIn("nobody", ACCOUNT.WEB_AUTHENTICATION_PASSWORD)).toBe(false);
  expect((await logIn(url, "ada", "")).status).toBe(400);
  expect((await logIn(url, "a".repeat(129), "x")).status).toBe(400);
  expect((await ask(url, "/login/login")).status).toBe(405);
  expect((await logIn(url, undefined, undefined, { origin: "https://example.com" })).status).toBe(403);
  expect(await statusWith(`auth=${"A".repeat(43)}`)).toBe(302);
});

test("one client's guesses are limited and logged, and lock no one else out", async () => {
  const guesser = { "x-forwarded-for": "198.51.100.7" };
  const answers = await Promise.all(Array.from({ length: 12 }, () => logIn(url, "ada", "guess", guesser)));
  expect(answers.filter(({ status }) => status === 429).length).toBeGreaterThanOrEqual(6);
  expect(await canLogIn("ada", ACCOUNT.WEB_AUTHENTICATION_PASSWORD)).toBe(true);
  await container.waitForLog("Authentication failure from 198.51.100.7 (web).");
  await container.until(
    "grep -E '^[0-9T:.-]+Z Authentication failure from 198.51.100.7 \\(web\\).$' /config/log/nginx/error.log",
  );
});

test("logout ends that session and its sockets, unless another site asks for it", async () => {
  const [leaving, staying] = [await openSession(), await openSession()];
  await ask(url, "/logout", { headers: { cookie: leaving.cookie, "sec-fetch-site": "cross-site" } });
  expect(await statusWith(leaving.cookie)).toBe(200);
  const { headers, setCookies } = await ask(url, "/logout", { headers: { cookie: leaving.cookie } });
  expect([headers.location, setCookies[0]]).toEqual(["./", expect.stringMatching(/^auth=; Max-Age=0/)]);
  expect(await leaving.closed).toBe(4401);
  expect([await statusWith(leaving.cookie), await statusWith(staying.cookie)]).toEqual([302, 200]);
  staying.socket.close();
});

test("a new password, a removal and an edit by hand each end that user's sessions", async () => {
  const bystander = await openSession();
  const changes = [
    () => setPassword("bob", "second\n"),
    () => container.sh("webauth-user del bob"),
    () => container.sh(`sed -i /^bob:/d ${FILE}`),
  ];
  for (const change of changes) {
    await setPassword("bob", "first\r\n");
    const bob = await openSession("bob", "first");
    await change();
    expect(await statusWith(bob.cookie)).toBe(302);
    expect(await bob.closed).toBe(4401);
  }
  expect(bystander.socket.readyState).toBe(bystander.socket.OPEN);
  bystander.socket.close();
});

test("Apache's tool and ours read each other's entries, also when several write at once", async () => {
  await container.sh(
    `htpasswd -bm ${FILE} md5 pässword && htpasswd -bB ${FILE} bcrypt pässword && echo plain:hunter2 >>${FILE}`,
  );
  expect([await canLogIn("md5", "pässword"), await canLogIn("bcrypt", "pässword")]).toEqual([true, true]);
  expect(await canLogIn("plain", "hunter2")).toBe(false);
  await container.waitForLog(`Line 4 of ${FILE} is not`);

  await Promise.all(["u1", "u2", "u3", "u4"].map((name) => setPassword(name, `${name} é`)));
  await container.sh(`htpasswd -vb ${FILE} u3 'u3 é'`);
  expect((await container.sh("webauth-user list")).split("\n").sort()).toEqual([
    "ada",
    "bcrypt",
    "md5",
    "plain",
    "u1",
    "u2",
    "u3",
    "u4",
  ]);
  expect(await container.sh(`stat -c '%u %a' ${FILE}; grep -c '^u.:$2y$10$.' ${FILE}`)).toBe("1000 600\n4");
});

test("webauth-user explains what it refuses, and changes nothing", async () => {
  const before = await container.sh(`cat ${FILE}`);
  for (const [args, input, message] of [
    ["", undefined, "Command must be specified: add, del, update or list."],
    ["frob", undefined, "Invalid command.  Must be add, del, update or list."],
    ["add", undefined, "Username must be specified."],
    ["add eve", undefined, "This must be run interactively."],
    ["add a:b --password-stdin", undefined, "The name 'a:b' must have no colon"],
    ["add eve --password-stdin", "é".repeat(37), "The password is longer than the 72 bytes"],
  ]) {
    const { code, stdout } = await container.exec(`webauth-user ${args}`, { input });
    expect([code, stdout]).toEqual([1, expect.stringContaining(`ERROR: ${message}`)]);
  }
  expect(await container.sh(`cat ${FILE}`)).toBe(before);
});

test("webauth-user, run by root, does not follow the application's link to root's file", async () => {
  await container.sh(`echo root:x >/root/private; mv ${FILE} ${FILE}.kept`);
  await container.sh(`ln -s /root/private ${FILE}`, { user: "app" });
  const { code } = await container.exec("webauth-user add eve --password-stdin", { input: "x" });
  expect([code, await container.sh(`mv ${FILE}.kept ${FILE}; cat /root/private`)]).toEqual([1, "root:x"]);
});

test("nor does it follow root's own link through one of the application's, or print what a terminal would obey", async () => {
  await container.sh("ln -s /root/private /config/next", { user: "app" });
  await container.sh(`mv ${FILE} ${FILE}.kept; ln -s next ${FILE}`);
  const { code } = await container.exec("webauth-user add eve --password-stdin", { input: "x" });
  expect([code, await container.sh("cat /root/private")]).toEqual([1, "root:x"]);
  await container.sh(`ln -sf ${FILE}.kept /config/next`, { user: "app" });
  await setPassword("linked", "x");
  await container.sh(`mv ${FILE}.kept ${FILE}; printf 'a\\033[2J:x\\n' >>${FILE}`);
  expect(await container.sh("webauth-user list")).toMatch(/\nlinked\n'a\\u\{1b\}\[2J'$/);
});

test("on a terminal, the password is asked for twice and not shown", async () => {
  const exec = await container.handle.exec({
    Cmd: ["webauth-user", "update", "tty"],
    Tty: true,
    AttachStdin: true,
    AttachStdout: true,
  });
  const terminal = await exec.start({ hijack: true, stdin: true, Tty: true });
  const ended = once(terminal, "end");
  let screen = "";
  terminal.on("data", (text) => {
    screen += text;
  });
  for (const prompt of ["New password: ", "Re-type new password: "]) {
    await expect.poll(() => screen).toContain(prompt);
    terminal.write("unseen\r");
  }
  await ended;
  expect(screen).toContain("Added user tty.");
  expect(screen).not.toContain("unseen");
  expect(await canLogIn("tty", "unseen")).toBe(true);
});

test("passwords and tokens are in no log, file, command line or environment of the application's user", async () => {
  const { cookie } = await logIn(url);
  const token = /auth=([\w-]+)/.exec(cookie)[1];
  await ask(url, `/?password=${VNC_PASSWORD}`, {
    headers: { cookie, referer: `${url}?token=${token}`, "user-agent": 'last "one"' },
  });
  expect(await container.until("grep last /config/log/nginx/access.log")).toMatch(
    /^[\d.]+ - ada \[\d\d\/\w+\/\d+:[\d:]+ \+0000\] "GET \/ HTTP\/1.1" 200 \d+ "https:[^?]+" "last \\x22one\\x22"$/,
  );
  const seen = await container.exec(
    "cat /tmp/app-environment /config/log/nginx/* /config/webauth-* /proc/[0-9]*/cmdline /proc/[0-9]*/environ",
    { user: "app", env: { VNC_PASSWORD: "", WEB_AUTHENTICATION_PASSWORD: "" } },
  );
  expect(seen.stdout).toContain("WEB_AUTHENTICATION_USERNAME=ada");
  for (const secret of [token, VNC_PASSWORD, "c0rrect"]) expect(seen.stdout + container.log).not.toContain(secret);
});

test("sessions outlast a restart, and one that expires takes its socket with it", async () => {
  const [lasting, expiring] = [await logIn(url), await logIn(url)];
  const stored = JSON.parse(await container.sh("cat /config/webauth-sessions.json"));
  expect(stored.version).toBe(1);
  await container.stop();
  await (await container.start()).ready();
  url = secureUrl(container);
  expect(await statusWith(lasting.cookie)).toBe(200);

  const tokenHash = createHash("sha256")
    .update(/auth=([\w-]+)/.exec(expiring.cookie)[1])
    .digest("base64url");
  stored.sessions.find((session) => session.tokenHash === tokenHash).expires = Date.now() + 12_000;
  await container.put({ "/config/webauth-sessions.json": JSON.stringify(stored) });
  const from = container.log.length;
  await container.sh("kill $(pgrep -x web)");
  await container.waitForLog("Listening for HTTPs", from);
  const { closed } = await openSocket(url, "/websockify", { cookie: expiring.cookie });
  expect(await closed).toBe(4401);
  expect([await statusWith(expiring.cookie), await statusWith(lasting.cookie)]).toEqual([302, 200]);
  expect((await ask(url, "/login/state", { headers: { cookie: expiring.cookie } })).text).toContain('"expired"');
});
