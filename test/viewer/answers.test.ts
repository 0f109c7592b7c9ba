// Work that its caller has abandoned holds up no one, and answers are true.
import { CLIPBOARD_LIMIT } from "@baseimage-gui/protocol";
import { Encoding, setDesktopSize, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { beforeAll, describe, expect, test } from "vitest";
import { dial, enter } from "../access/clients.ts";
import { readyContainer } from "../support/container.ts";
import { joinAsPage } from "./page-client.ts";
import { API, API_HEADERS, callApi, watchProcesses, XLIB } from "./support.ts";

const SCREEN = { DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 };
const OPEN_WINDOWS = `${XLIB}for number in range(int(sys.argv[1])):
  each = window(); x.XSetTransientForHint(d, each, root); x.XStoreName(d, each, b"%s %d." % (sys.argv[2].encode(), number)); x.XMapWindow(d, each)
x.XFlush(d); time.sleep(600)`;
const OWN_CLIPBOARD = `${XLIB}x.XSetSelectionOwner(d, x.XInternAtom(d, b"CLIPBOARD", 0), window(), 0); x.XSync(d, 0)
open("/tmp/owned", "w"); time.sleep(600)`;

describe("with the API and printing", () => {
  let container;
  beforeAll(async () => {
    container = await readyContainer({
      app: "exec xev -geometry 600x400 -event button >/tmp/events",
      env: { ...API, ...SCREEN, WEB_PRINT: 1 },
      files: { "/windows.py": OPEN_WINDOWS, "/own.py": OWN_CLIPBOARD },
    });
    await container.until("xdotool getactivewindow");
  });

  test("interrupted print jobs block no others, and nothing of them is printed", async () => {
    const lp = "lp -h /tmp/.print.sock";
    for (const start of ["true", "head -c 200000 /dev/zero | tr '\\0' x"]) {
      await container.sh(`for each in $(seq 32); do { ${start}; sleep 600; } | ${lp} & done >/dev/null 2>&1`);
      await container.until(
        "[ $(lpstat -h /tmp/.print.sock -o | grep -c '^Browser') = 32 ] && [ $(pgrep -cx sleep) = 32 ]",
      );
      await container.sh("pkill -9 -x lp; pkill -x sleep");
      await container.until("! pgrep -x lp");
      await container.until(`echo %PDF-whole | ${lp}`);
      const page = await joinAsPage(container.url);
      expect(await page.waitFor(({ type }) => type === "printJobs")).toMatchObject({ jobs: [{ bytes: 11 }] });
      await container.sh("cancel -a -h /tmp/.print.sock");
    }
  });

  test("a job whose program hangs up during its conversion is dropped", async () => {
    const lp = "lp -h /tmp/.print.sock";
    await container.sh(`seq -f '%070.0f' 280000 | ${lp} >/dev/null 2>&1 &`);
    await container.until("pgrep -f '[p]rint-filter'");
    await container.sh("pkill -x lp");
    await container.until("! pgrep -f '[p]rint-filter'");
    expect(await container.sh("lpstat -h /tmp/.print.sock -o")).toBe("");
    expect(container.log).not.toContain("A print job was refused");
  });

  test("a VNC client's long clipboard arrives whole, and one that is too long leaves nothing older to paste", async () => {
    const wire = dial(container.port(5900));
    await enter(wire);
    const pasted = async () => (await container.exec("xclip -o -selection clipboard | wc -c")).stdout.trim();
    for (const length of [6, 300_000, CLIPBOARD_LIMIT, CLIPBOARD_LIMIT + 1]) {
      const message = Buffer.alloc(8 + length, "x").fill(0, 0, 8);
      message.writeUInt8(6);
      message.writeUInt32BE(length, 4);
      wire.write(message);
      await expect.poll(pasted, { timeout: 30_000 }).toBe(String(length > CLIPBOARD_LIMIT ? 0 : length));
    }
    wire.socket.destroy();
  });

  test("a program that pastes a VNC client's clipboard is not left waiting when that is too long", async () => {
    const wire = dial(container.port(5900));
    await enter(wire);
    const extended = (hex, length = 0) => {
      const message = Buffer.concat([Buffer.from(`0600000000000000${hex}`, "hex"), Buffer.alloc(length)]);
      message.writeInt32BE(8 - message.length, 4);
      return message;
    };
    const [offer, notice, request] = ["1b00000100000000", "08000001", "02000001"];
    wire.write(Buffer.concat([setEncodings([Encoding.extendedClipboard]), extended(offer), extended(notice)]));
    await container.until("xclip -o -selection clipboard -t TARGETS | grep UTF8");
    const pasted = container.exec("xclip -o -selection clipboard");
    const next = async () => (await wire.read(Math.abs((await wire.read(8)).readInt32BE(4)))).toString("hex");
    while ((await next()) !== request);
    wire.write(extended("10000001", CLIPBOARD_LIMIT + 1));
    expect(await pasted).toMatchObject({ code: 1, stdout: "" });
    await container.waitForLog("the X server's MaxCutText. There is nothing to paste.");
    wire.socket.destroy();
  });

  test("a page that has only just connected outlasts a change of the screen's size", async () => {
    // It names no encodings, as a real one has not for its first round trip.
    const page = await joinAsPage(container.url);
    const before = await container.sh("xdotool getdisplaygeometry");
    const wire = dial(container.port(5900));
    await enter(wire);
    wire.write(setEncodings([Encoding.screenLayout]));
    for (const size of ["500 400", before]) {
      wire.write(setDesktopSize(...size.split(" ").map(Number)));
      await container.until(`xdotool getdisplaygeometry | grep '${size}'`);
    }
    expect((await page.ask({ type: "confirmInput" })).error).toBeUndefined();
    wire.socket.destroy();
  });

  test("drags whose callers have hung up are dropped, and one that has begun is finished", async () => {
    const body = JSON.stringify({ x: 50, y: 50, toX: 300, toY: 300 });
    const headers = Object.entries({ ...API_HEADERS, host: "localhost", "content-length": body.length });
    const request = `POST /api/drag HTTP/1.1\r\n${headers.map((pair) => `${pair.join(": ")}\r\n`).join("")}\r\n${body}`;
    // They queue behind a call that takes a while.
    const slow = callApi(container, "type", { text: "x".repeat(3000) });
    for (let count = 0; count < 200; count++) {
      const { socket } = dial(container.port(5800));
      await new Promise((resolve) => socket.end(request).once("close", resolve));
    }
    await slow;
    expect((await callApi(container, "click", { x: 9, y: 9, button: "right" })).status).toBe(204);
    await container.until("grep -A2 ButtonRelease /tmp/events | grep 'button 3'");
    const releases = (await container.sh("grep -A1 ButtonRelease /tmp/events | grep -o 'root:([0-9,]*)'")).split("\n");
    expect(releases.length).toBeLessThan(50);
    expect(releases.slice(0, -1).filter((place) => place !== "root:(300,300)")).toEqual([]);
  });

  test("a clipboard whose owner never answers is named as the cause, and holds up no keys", async () => {
    await container.sh("python3 /own.py >/dev/null 2>&1 &");
    await container.until("test -e /tmp/owned");
    const page = await joinAsPage(container.url);
    const reading = Promise.all([callApi(container, "clipboard"), page.ask({ type: "readClipboard" })]);
    expect(await Promise.race([reading, page.ask({ type: "type", text: "" }).then(() => "keys")])).toBe("keys");
    const cause = expect.stringContaining("did not hand over what was copied within 10 seconds");
    expect(await reading).toMatchObject([{ status: 504, text: cause }, { error: "silent" }]);
  });

  test("the 201st window is listed, and past the limit there is no list rather than a wrong one", async () => {
    const page = await joinAsPage(container.url);
    await container.sh("python3 /windows.py 205 Dialog >/dev/null 2>&1 &");
    await page.waitFor(({ windows }) => windows?.length === 206);
    expect(JSON.parse((await callApi(container, "windows")).text)).toHaveLength(206);
    const waitForLast = () => callApi(container, "wait", { until: "window-gone", title: "Dialog 204.", seconds: 1 });
    expect((await waitForLast()).status).toBe(409);
    // The window manager would take minutes over so many real ones.
    await container.sh([
      "python3",
      "-c",
      `${XLIB}x.XChangeProperty(d, root, x.XInternAtom(d, b"_NET_CLIENT_LIST", 0), 33, 32, 0, (c.c_ulong * 1001)(*range(1, 1002)), 1001); x.XSync(d, 0)`,
    ]);
    expect(await waitForLast()).toMatchObject({ status: 409, text: expect.stringContaining("1001 windows are open") });
  });
});

test.concurrent.for([
  ["MIT-SCREEN-SAVER", null],
  ["XTEST -extension X-Resource -extension MIT-SHM", "The X server lacks the extension"],
])("without the extension %s, the web server goes on", async ([extensions, warning], { expect }) => {
  const env = { ...API, ...SCREEN, XVNC_SERVER_CUSTOM_PARAMS: `-extension ${extensions}` };
  const container = await readyContainer({ app: "exec xterm -T Here", env });
  const page = await joinAsPage(container.url);
  await page.waitFor(({ windows }) => windows?.[0]?.title === "Here");
  const expectSurvivors = await watchProcesses(container);
  expect((await callApi(container, "screenshot")).status).toBe(200);
  expect(
    (await page.ask({ type: "writeClipboard", contentType: "text/plain" }, Buffer.from("text"))).error,
  ).toBeUndefined();
  expect(await container.sh("xclip -o -selection clipboard")).toBe("text");
  if (warning) await container.waitForLog(warning);
  else expect(container.log).not.toContain("cannot look after");
  await expectSurvivors();
});
