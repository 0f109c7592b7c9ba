import { keyEvent, pointerEvent } from "@baseimage-gui/rfb/client-messages";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { dial, enter, openSocket } from "../access/clients.ts";
import { readyContainer } from "../support/container.ts";

const [CONTROL, SHIFT] = [0xffe3, 0xffe1];
const MASKS = { shift: 1, control: 4, button: 256 };
const LOCKED_DOWN = {
  user: "4321:4322",
  host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "", "/run": "" }, CapDrop: ["ALL"] },
};
const READ_STATE = `import ctypes as c
x = c.CDLL("libX11.so.6"); x.XOpenDisplay.restype = c.c_void_p; x.XDefaultRootWindow.restype = c.c_ulong
d = c.c_void_p(x.XOpenDisplay(None)); out = [c.c_ulong() for _ in range(7)]
x.XQueryPointer(d, c.c_ulong(x.XDefaultRootWindow(d)), *map(c.byref, out)); print(out[6].value)`;

describe.each([
  ["the X server's own port, locked down", undefined, LOCKED_DOWN],
  ["a port with a password", "secret", {}],
])("with %s", (_, password, options) => {
  let container;
  const held = async () => Number(await container.sh(["python3", "-c", READ_STATE]));

  beforeAll(async () => {
    const app = `exec xterm -u8 -T starting -e sh -c 'stty -icanon; printf "\\033]2;ready\\007"; cat >/tmp/typed'`;
    container = await readyContainer({ app, env: { VNC_PASSWORD: password ?? "" }, ...options });
    await container.until('[ "$(xdotool getactivewindow getwindowname)" = ready ]');
  });

  /** A silent page answers no ping. A VNC client that sends nothing is as silent as can be. */
  async function arrive(kind, { isSilent = false } = {}) {
    const { wire, socket } =
      kind === "page"
        ? await openSocket(container.url, "/websockify", {}, { autoPong: !isSilent })
        : ((wire) => ({ wire, socket: wire.socket }))(dial(container.port(5900)));
    onTestFinished(() => void (socket.terminate ?? socket.destroy).call(socket));
    expect(await enter(wire, password)).toBe("in");
    return wire;
  }

  test("a character outside the layout arrives as the first key, and as the first after a program's own", async () => {
    const stroke = (keysym) => Buffer.concat([keyEvent(keysym, true), keyEvent(keysym, false)]);
    (await arrive("client")).write(stroke(0xf6));
    await expect.poll(() => container.sh("cat /tmp/typed")).toBe("ö");
    await container.sh("xdotool key a");
    (await arrive("page")).write(stroke(0x0100_0416));
    await expect.poll(() => container.sh("cat /tmp/typed")).toBe("öaЖ");
  });

  test.each([
    ["page", "page"],
    ["page", "client"],
    ["client", "page"],
    ["client", "client"],
  ])("what a silent %s holds is released for a %s that arrives", async (gone, next) => {
    (await arrive(gone, { isSilent: true })).write(Buffer.concat([pointerEvent(1, 50, 50), keyEvent(CONTROL, true)]));
    await expect.poll(held).toBe(MASKS.control | MASKS.button);
    await arrive(next);
    // Well before the silent one would be dropped anyway.
    await expect.poll(held, { timeout: 20_000 }).toBe(0);
  });

  test("a page that answers keeps its key, while a silent one loses its own", async () => {
    const [live, silent] = [await arrive("page"), await arrive("page", { isSilent: true })];
    live.write(keyEvent(SHIFT, true));
    silent.write(keyEvent(CONTROL, true));
    await expect.poll(held).toBe(MASKS.shift | MASKS.control);
    await arrive("page");
    expect(await held()).toBe(MASKS.shift);
  });
});
