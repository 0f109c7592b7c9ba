import { keyEvent } from "@baseimage-gui/rfb/client-messages";
import { test } from "vitest";
import { CLOSED, readyContainer } from "../support/container.ts";
import { passPassword } from "../viewer/page-client.ts";
import { dial, enter } from "./clients.ts";

const TYPIST = `exec xterm -u8 -T starting -e sh -c 'stty -icanon; printf "\\033]2;ready\\007"; cat >/tmp/typed'`;
const awaitTypist = (container) => container.until('[ "$(xdotool getactivewindow getwindowname)" = ready ]');
const strokes = (keysyms) =>
  Buffer.concat(keysyms.flatMap((keysym) => [keyEvent(keysym, true), keyEvent(keysym, false)]));

test.concurrent.for([{}, { CONTAINER_DEBUG: 1 }, { XVNC_SERVER_CUSTOM_PARAMS: "-Log *:stdout:100" }])(
  "nothing that is typed reaches a log, with %j",
  async (env, { expect }) => {
    const container = await readyContainer({ app: TYPIST, env: { ...CLOSED, ...env } });
    await awaitTypist(container);
    const viewer = dial(container.port(5900));
    await enter(viewer, container.password);
    // More than the X server has spare keys for, which it reports as errors.
    const many = Array.from({ length: 300 }, (_, at) => 0x100_4e00 + at);
    viewer.write(strokes([0x6cb, 0x6cc, 0x6c0, 0x6de, 0x71]));
    await container.until("grep ключq /tmp/typed");
    viewer.write(Buffer.concat([strokes([...many, 0x7a]), keyEvent(0x78, true)]));
    await container.until("grep zx /tmp/typed");
    viewer.socket.destroy();
    const logs = await container.sh("cat /config/log/*/* 2>/dev/null; true");
    await container.stop();
    expect(container.log).toContain("Connections: Accepted");
    expect(container.log + logs).not.toMatch(/keysym|XK_|Cyrillic|0x0*6cb|ключ/i);
  },
);

test.concurrent.for([
  [{}, "0"],
  [{ APP_CORE_DUMPS: 1 }, "unlimited"],
])("where the engine allows core dumps, %j gives the application the limit %s", async ([env, limit], { expect }) => {
  const container = await readyContainer({ env, host: { Ulimits: [{ Name: "core", Soft: -1, Hard: -1 }] } });
  const limitOf = (name) => container.until(`awk '/core file/ { print $5 }' /proc/$(pidof ${name})/limits`);
  expect(await Promise.all(["sleep", "cinit", "web", "Xvnc"].map(limitOf))).toEqual([limit, "0", "0", "0"]);
  await container.remove();
});

test.concurrent("the password for watching neither reads the clipboard nor types, on either port", async ({
  expect,
}) => {
  const container = await readyContainer({ app: TYPIST, files: { "/config/.vncpass_clear": "own\nwatch\n" } });
  await awaitTypist(container);
  await container.sh("echo -n private | xclip -selection clipboard >/dev/null 2>&1");
  const readClipboard = async (password) => {
    const page = await passPassword(container.url, password);
    return { wire: page.wire, content: String((await page.ask({ type: "readClipboard" })).bytes) };
  };
  const [watcher, owner, client] = [
    await readClipboard("watch"),
    await readClipboard("own"),
    dial(container.port(5900)),
  ];
  expect([watcher.content, owner.content]).toEqual(["", "private"]);
  expect(await enter(client, "watch")).toBe("in");
  for (const wire of [watcher.wire, client]) wire.write(strokes([0x6e]));
  owner.wire.write(strokes([0x79]));
  expect(await container.until("grep y /tmp/typed")).toBe("y");
});
