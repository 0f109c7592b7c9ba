// Walks every route and port that the container has, with every feature on. The routes come from the server's own
// list and the ports from the kernel's, so a new one is expected to be closed until it is named here.
import { hash } from "node:crypto";
import { GATEWAY_KEY_HEADER, GATEWAY_USER_HEADER } from "@baseimage-gui/protocol";
import { describe, test } from "vitest";
import * as features from "../../packages/features/boot.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { passPassword } from "../viewer/page-client.ts";
import { ask, dial, enter, GATEWAY, LOGIN, logIn, openSocket, socketStatus } from "./clients.ts";

const TOKEN = "a-token-for-the-walk";
const FEATURES = Object.values(features);
const switches = FEATURES.flatMap(({ settings }) => Object.entries(settings)).filter(
  ([, { kind }]) => kind.parse("on") === true,
);
const EVERYTHING = {
  ...Object.fromEntries(switches.map(([name]) => [name, 1])),
  ...{ DISPLAY_SCALE: "auto", CLIPBOARD_DIRECTION: "out", WEB_API_TOKEN: TOKEN, WEB_TRUSTED_PROXIES: GATEWAY },
  ...{ CONTAINER_DEBUG: 1, DISPLAY_WIDTH: 320, DISPLAY_HEIGHT: 240 },
};

const API = /^\/(api\/|mcp$)/;
const ALWAYS_PUBLIC = /^\/(healthz|site\.webmanifest|login(\/.*)?|logout)$/;
/** What has nothing of the user's in it. /session takes only a token that the password has earned. */
const WITHOUT_LOGIN = /^\/(|index\.html|\*|webdata\.json|metadata|metrics)$/;

const PLAIN_LOGIN = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 };
const byPassword = async ({ url }, password) => (await passPassword(url, password)).headers;
const byLogin = async ({ url }) => ({ cookie: (await logIn(url)).cookie });
const ROWS = [
  { name: "nothing", env: CLOSED, web: "password", vnc: "generated" },
  {
    name: "a VNC password",
    env: CLOSED,
    files: { "/config/.vncpass_clear": "own\nwatch\n" },
    web: "password",
    vnc: "own",
  },
  { name: "web login", env: { ...CLOSED, ...PLAIN_LOGIN }, web: "login", vnc: "generated", owner: byLogin },
  {
    name: "single sign-on",
    env: { ...CLOSED, WEB_AUTHENTICATION_PROXY_HEADER: "Remote-User" },
    ...{ web: "login", vnc: "generated", owner: () => ({ "remote-user": "ada" }) },
  },
  {
    name: "the gateway",
    env: {
      ...CLOSED,
      WEB_AUTHENTICATION_PROXY_HEADER: GATEWAY_USER_HEADER,
      WEB_GATEWAY_KEY_HASH: hash("sha256", "key"),
    },
    ...{ web: "login", vnc: "generated", owner: () => ({ [GATEWAY_KEY_HEADER]: "key", [GATEWAY_USER_HEADER]: "ada" }) },
  },
  { name: "OPEN_ACCESS", env: { OPEN_ACCESS: 1 }, web: "nothing", owner: () => ({}) },
  { name: "OPEN_ACCESS and a VNC password", env: { OPEN_ACCESS: 1, VNC_PASSWORD: "own" }, web: "password", vnc: "own" },
  { name: "OPEN_ACCESS and web login", env: { OPEN_ACCESS: 1, ...PLAIN_LOGIN }, web: "login", owner: byLogin },
];

/** Each method of each route, and a WebSocket to each. */
function waysInto({ log }) {
  return [...log.matchAll(/Route: ([A-Z,]+) (\S+)/g)].flatMap(([, methods, route]) => {
    const path = route.replace(/:\w+|\*/g, "version.txt");
    return methods
      .split(",")
      .flatMap((method) => [method, ...(method === "GET" ? ["socket"] : [])].map((way) => ({ way, route, path })));
  });
}

/** Names the ways by which these headers get past the guard. A write has no body, so it changes nothing. */
async function openTo(container, headers, ways) {
  const open = [];
  for (const { way, route, path } of ways) {
    const answer =
      way === "socket"
        ? { status: await socketStatus(container.url, path, headers) }
        : await ask(container.url, path, { method: way, headers });
    const isLedToLogin =
      answer.status === 302 && route !== "/login" && (answer.headers?.location ?? "login/").endsWith("login/");
    // The clipboard's rule, which is among the features, answers only to those who are in.
    const isRefused =
      ([401, 403].includes(answer.status) && !answer.text?.includes("CLIPBOARD_DIRECTION")) || isLedToLogin;
    if (way === "socket" ? answer.status === 101 : !isRefused) open.push(`${way} ${route}`);
  }
  return open;
}

async function listeningPorts(container) {
  const tables = await container.sh("cat /proc/net/tcp /proc/net/tcp6 /proc/net/udp /proc/net/udp6 2>/dev/null; true");
  const ports = [...tables.matchAll(/^ *\d+: \w+:(\w{4}) \w+:0000 /gm)].map(([, port]) => Number.parseInt(port, 16));
  return [...new Set(ports)].sort();
}

describe.concurrent("with every feature on", () => {
  test.for(ROWS)("$name lets in the owner, and no one else", async (row, { expect }) => {
    const container = await readyContainer({ env: { ...EVERYTHING, ...row.env }, files: row.files });
    await container.waitForLog("All routes are registered.");
    const switchedOn = /switched on: (.*)/.exec(container.log)[1];
    const off = FEATURES.map(({ name }) => name).filter((name) => !switchedOn.includes(name));
    expect(off).toEqual(row.web === "login" ? [] : ["share links"]);

    expect(await listeningPorts(container)).toEqual([5800, 5900]);
    expect(container.password !== undefined).toBe(row.vnc === "generated");
    const password = container.password ?? row.vnc;
    const atPort = (given) => enter(dial(container.port(5900)), given);
    expect(await atPort()).toBe(password ? "asked" : "in");
    if (password) expect([await atPort("wrong"), await atPort(password)]).toEqual(["The password is incorrect.", "in"]);

    // These two are for whoever brings their own secret, and /logout would end the walk.
    const ways = waysInto(container).filter(({ route }) => !["/share", "/session", "/logout"].includes(route));
    const named = (isWanted) => ways.filter(isWanted).map(({ way, route }) => `${way} ${route}`);
    const guarded = ways.filter(({ way, route }) => way === "socket" || !ALWAYS_PUBLIC.test(route));
    const owner = await (row.owner ?? byPassword)(container, password);
    const credentials = row.web === "nothing" ? { authorization: `Bearer ${TOKEN}` } : owner;
    const ofOwner = await openTo(container, credentials, guarded);
    expect(ofOwner.filter((way) => !way.startsWith("socket"))).toEqual(
      named(({ way, route }) => way !== "socket" && !ALWAYS_PUBLIC.test(route)),
    );
    const sockets = ofOwner.filter((way) => way.startsWith("socket"));
    expect(sockets).toEqual(expect.arrayContaining(["socket /websockify", "socket /ws-terminal", "socket /ws-links"]));
    expect(await enter((await openSocket(container.url, "/websockify", owner)).wire)).toBe("in");

    const isPageOrScreen = (way) =>
      way === "socket /websockify" || (!way.startsWith("socket") && WITHOUT_LOGIN.test(way.split(" ")[1]));
    const ofStranger = {
      login: [],
      password: ofOwner.filter(isPageOrScreen),
      nothing: ofOwner.filter((way) => !API.test(way.split(" ")[1])),
    };
    expect(await openTo(container, {}, guarded)).toEqual(ofStranger[row.web]);
    expect((await ask(container.url, "/healthz")).status).toBe(200);
    if (row.web === "login") expect([401, 403]).toContain((await ask(container.url, "/share?link=guess")).status);
    if (row.web === "password") {
      expect(await enter((await openSocket(container.url)).wire)).toBe("asked");
      const guess = { method: "POST", headers: { "content-type": "application/json" }, body: '{"token":"guess"}' };
      expect(await ask(container.url, "/session", guess)).toMatchObject({ status: 401, setCookies: [] });
    }
    if (row.files) {
      const watcher = await byPassword(container, "watch");
      const expected = ofOwner.filter((way) => isPageOrScreen(way) || way.endsWith(" /websockify-audio"));
      expect(await openTo(container, watcher, guarded)).toEqual(expected);
    }
    if (row.web === "nothing") {
      const rebound = { host: "hostile.example:5800" };
      const isSocket = ({ way }) => way === "socket";
      expect(await openTo(container, rebound, guarded)).toEqual([]);
      expect(
        await openTo(container, { ...rebound, origin: "http://hostile.example:5800" }, guarded.filter(isSocket)),
      ).toEqual([]);
      const forged = { ...rebound, "x-forwarded-proto": "https", "x-forwarded-host": "nas" };
      const requests = guarded.filter((way) => !isSocket(way));
      expect(await openTo(container, forged, requests)).toEqual(
        ofOwner.filter((way) => isPageOrScreen(way) && !sockets.includes(way)),
      );
      expect(
        JSON.parse((await ask(container.url, "/webdata.json", { headers: forged })).text).pageToken,
      ).toBeUndefined();
    }
    await container.remove();
  });
});
