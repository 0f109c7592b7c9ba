// Every message that a channel declares, from every kind of viewer. A new message fails here until it has a sample.
import { NEW_SESSION_PARAMETER, packMessage } from "@baseimage-gui/protocol";
import { keyEvent, pointerEvent, setDesktopSize } from "@baseimage-gui/rfb/client-messages";
import { beforeAll, describe, expect, test } from "vitest";
import { sessionChannel } from "../../packages/container/web/src/login/vnc-login.ts";
import { desktopChannel } from "../../packages/container/web/src/viewer/desktop-channel.ts";
import * as features from "../../packages/features/server.ts";
import { dial, enter, LOGIN, logIn, shareLinkHeaders } from "../access/clients.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { joinAsPage, passPassword } from "./page-client.ts";
import { API, callApi, READ_HELD } from "./support.ts";

const loaded = await Promise.all(Object.values(features).map(({ load }) => load()));
const channels = [desktopChannel, sessionChannel, ...loaded.flatMap(({ channel }) => channel ?? [])];
const [RECEIVES, SENDS] = ["receives", "sends"].map((way) => channels.flatMap((each) => Object.entries(each[way])));
const typesFor = (declared, ...roles) =>
  declared.filter(([, { needs }]) => roles.includes(needs)).map(([type]) => type);

const EVERYTHING = {
  ...{ ...CLOSED, ...API, DISPLAY_SCALE: "auto", DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 },
  ...{ WEB_FILE_MANAGER: 1, WEB_AUDIO: 1, WEB_MICROPHONE: 1, WEB_PRINT: 1 },
};
const TRAY_ICON = `import gi; gi.require_version("Gtk", "3.0"); from gi.repository import Gtk
icon = Gtk.StatusIcon(icon_name="folder", title="Icon"); icon.connect("activate", lambda _: open("/tmp/clicks", "a").write("x")); Gtk.main()`;
const DESKTOP = {
  app: "touch /tmp/clicks; python3 -W ignore /icon.py & xterm -T Behind & exec xterm -T Front",
  files: { "/icon.py": TRAY_ICON },
};
const SHIFT = 0xffe1;

/** Each would change something, or take something out. */
const samplesFor = ({ window, item }) => ({
  readClipboard: [{}],
  writeClipboard: [{ contentType: "text/plain" }, "changed"],
  activate: [{ window }],
  tray: [{ item, action: "activate" }],
  startApplication: [{ action: "restart" }],
  type: [{ text: "Ж" }],
  lendKey: [{ keysym: 0x0100_0416 }],
  setLocks: [{ capsLock: true }],
  confirmInput: [{}],
  settle: [{}],
  sizing: [{ wantsSize: true, hasSize: false }],
  scaleReport: [{ claim: { density: 2, canResize: true } }],
  dropAim: [{ x: 9, y: 9 }],
  drop: [{ x: 9, y: 9, window }, '["/config"]'],
  microphoneSwitch: [{ isOn: true, isResumed: false, tab: "" }],
  microphoneFrame: [{ codec: "pcm" }, "sound"],
  pointerStep: [{ x: 7, y: 7, buttons: 0 }],
  printFetch: [{ key: "none" }],
  printSettle: [{ key: "none", isSaved: false }],
  picturesWish: [{ wish: "failed" }],
  videoWish: [{ wish: "stop" }],
  agentPause: [{ isPaused: false }],
});
const ACTING = Buffer.concat([
  ...[keyEvent(SHIFT, false), keyEvent(0xffe3, true), pointerEvent(1, 300, 300), setDesktopSize(320, 240)],
  Buffer.from("\x06\0\0\0\0\0\0\x03cut"),
]);

test("a watcher may send nothing but its wishes for pictures, and is told nothing but what the screen shows", () => {
  expect(RECEIVES.map(([type]) => type).sort()).toEqual(Object.keys(samplesFor({})).sort());
  expect(new Set(SENDS.map(([type]) => type)).size).toBe(SENDS.length);
  expect(typesFor(RECEIVES, "view")).toEqual(["picturesWish", "videoWish"]);
  expect(typesFor(SENDS, "view").filter((type) => !/^(picture|pointer|video)/.test(type))).toEqual([
    ...["heartbeat", "application", "windows", "leastScreen", "tray", "sessionOffer", "agentState"],
  ]);
  expect(typesFor(RECEIVES, "owner")).toEqual(["dropAim", "drop"]);
});

async function findTargets(page) {
  const { windows } = await page.waitFor(
    ({ windows }) => windows?.length === 2 && windows.some(({ isActive }) => isActive),
  );
  const { items } = await page.waitFor(({ items }) => items?.length === 1);
  return { window: windows.find(({ isActive }) => !isActive).id, item: items[0].id };
}

const sendSample = (page, type, [fields, body = ""]) => page.ask({ type, ...fields }, Buffer.from(body));

async function stateOf(container) {
  const look =
    "xdotool getactivewindow getmouselocation getdisplaygeometry; cat /tmp/clicks; xclip -o -selection clipboard";
  return [await container.sh(look), await container.sh(["python3", "-c", READ_HELD])];
}

describe.for([
  {
    name: "share links",
    options: { env: { ...EVERYTHING, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 } },
    async kinds(container) {
      const { cookie } = await logIn(container.url);
      const guest = async (access) => [access, { headers: await shareLinkHeaders(container.url, cookie, access) }];
      return [await guest("view"), await guest("control"), ["owner", { headers: { cookie } }]];
    },
  },
  {
    name: "VNC passwords",
    options: { env: EVERYTHING, files: { "/config/.vncpass_clear": "own\nwatch\n" } },
    watcherAtPort: "watch",
    kinds: async ({ url }) => [
      ["view", { password: "watch" }],
      ["view", { password: "watch", query: `&${NEW_SESSION_PARAMETER}=1` }],
      ["view", { headers: (await passPassword(url, "watch")).headers }],
      ["owner", { headers: (await passPassword(url, "own")).headers }],
      ["owner", { password: "own" }],
    ],
  },
])("with $name", ({ options, kinds, watcherAtPort }) => {
  let [container, viewers, owner, samples] = [];
  beforeAll(async () => {
    container = await readyContainer({ ...DESKTOP, ...options, files: { ...DESKTOP.files, ...options.files } });
    viewers = await kinds(container);
    owner = await joinAsPage(container.url, viewers.at(-1)[1]);
    samples = samplesFor(await findTargets(owner));
  });

  test("a watcher changes nothing by coming, by any message, or by leaving, and gets only its own", async () => {
    await owner.ask({ type: "writeClipboard", contentType: "text/plain" }, Buffer.from("secret"));
    owner.socket.send(keyEvent(SHIFT, true));
    await owner.ask({ type: "settle" });
    const before = await stateOf(container);
    expect(before[1]).toBe("1");

    for (const [, credentials] of viewers.filter(([role]) => role === "view")) {
      const page = await joinAsPage(container.url, credentials);
      page.socket.send(ACTING);
      await owner.ask({ type: "writeClipboard", contentType: "text/plain" }, Buffer.from("secret"));
      await container.sh("echo '%PDF-' | lp -h /tmp/.print.sock");
      for (const [type, { needs }] of RECEIVES) {
        const { error, bytes } = await sendSample(page, type, samples[type]);
        expect([type, error, bytes.length]).toEqual([type, needs === "view" ? undefined : "denied", 0]);
      }
      expect(["reply", ...typesFor(SENDS, "view")]).toEqual(
        expect.arrayContaining(page.received.map(({ type }) => type)),
      );
      page.socket.close();
      await page.closed;
    }
    if (watcherAtPort) {
      const wire = dial(container.port(5900));
      expect(await enter(wire, watcherAtPort)).toBe("in");
      wire.write(Buffer.concat([ACTING, packMessage({ type: "activate", ...samples.activate[0] })]));
      await expect(wire.read(1000)).rejects.toThrow("closed");
    }
    await owner.ask({ type: "settle" });
    expect(await stateOf(container)).toEqual(before);
    owner.socket.send(keyEvent(SHIFT, false));
  });

  test("the others may send what their role allows, and it has its effect", async () => {
    for (const [role, credentials] of viewers.filter(([role]) => role !== "view")) {
      const page = await joinAsPage(container.url, credentials);
      for (const [type, { needs }] of RECEIVES) {
        const isForbidden = needs === "owner" && role !== "owner";
        expect([type, (await sendSample(page, type, samples[type])).error]).toEqual([
          type,
          isForbidden ? "denied" : undefined,
        ]);
      }
      expect(page.received.some(({ type }) => type === "dropOffer")).toBe(role === "owner");
    }
    await container.until(`test -s /tmp/clicks && [ $(xdotool getactivewindow) = ${samples.activate[0].window} ]`);
    expect(await container.sh("xclip -o -selection clipboard")).toBe("changed");
  });
});

test("what the X server's own switches forbid is refused to the page and the API too", async () => {
  const XVNC_SERVER_CUSTOM_PARAMS = "-AcceptPointerEvents=0 -AcceptKeyEvents=0 -AcceptCutText=0 -SendCutText=0";
  const container = await readyContainer({
    ...DESKTOP,
    env: { ...EVERYTHING, OPEN_ACCESS: 1, XVNC_SERVER_CUSTOM_PARAMS },
  });
  const page = await joinAsPage(container.url);
  const samples = { ...samplesFor(await findTargets(page)), pointerStep: [{ x: 7, y: 7, buttons: 1 }] };
  await container.sh("printf secret | xclip -selection clipboard >/dev/null 2>&1");
  await container.until("xclip -o -selection clipboard");
  const before = await stateOf(container);
  const refusal = expect.stringMatching(/The X server's \w+ is off/);
  for (const type of [
    "readClipboard",
    "writeClipboard",
    "activate",
    "tray",
    "type",
    "lendKey",
    "setLocks",
    "dropAim",
    "drop",
    "pointerStep",
  ])
    expect([type, (await sendSample(page, type, samples[type])).error]).toEqual([type, "forbidden"]);
  for (const call of [
    ["click", { x: 5, y: 5 }],
    ["type", { text: "a" }],
    ["key", { key: "a" }],
    ["clipboard"],
    ["clipboard", { text: "" }, "PUT"],
  ])
    expect(await callApi(container, ...call)).toMatchObject({ status: 403, text: refusal });
  expect(await stateOf(container)).toEqual(before);

  await container.sh("tigervncconfig -set AcceptPointerEvents=1");
  await expect.poll(async () => (await sendSample(page, "pointerStep", samples.pointerStep)).error).toBeUndefined();
});

test("a captured click keeps its place among the keys", async () => {
  const container = await readyContainer({
    app: "exec xev -geometry 600x400 -event button >/tmp/events",
    env: { DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 },
    // It holds back each click for a moment, while keys go on.
    files: { "/etc/services.d/openbox/disabled": "" },
  });
  const page = await joinAsPage(container.url);
  await container.until("xdotool search --onlyvisible --name 'Event Tester'");
  const step = (buttons) => packMessage({ type: "pointerStep", x: 0, y: 0, buttons });
  const round = [keyEvent(0xffe3, true), step(1), step(0), keyEvent(0xffe3, false), step(4), step(0)];
  page.socket.send(Buffer.concat([pointerEvent(0, 200, 200), ...Array(100).fill(round).flat()]));
  await container.until("[ $(grep -c ButtonRelease /tmp/events) -ge 190 ]");
  const presses = await container.sh("grep -A2 ^ButtonPress /tmp/events | grep -o 'state .*, button .' | sort -u");
  expect(presses.split("\n")).toEqual(["state 0x0, button 3", "state 0x4, button 1"]);
});
