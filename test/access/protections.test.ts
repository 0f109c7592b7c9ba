// A protection that was meant either holds, or stops the container.
import { test } from "vitest";
import { utf16 } from "../init/support.ts";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images } from "../support/images.ts";
import { dial, enter } from "./clients.ts";

const late = (body) => ({ "/etc/cont-init.d/55-late.sh": script(body) });

test.concurrent.for([
  ["/config/.vncpass_clear holds no password", { "/config/.vncpass_clear": "\r\n" }],
  ["/config/.vncpass_clear has an empty first line", { "/config/.vncpass_clear": "\nwatch\n" }],
  ["'/config/.vncpass_clear.txt' sets no VNC password", { "/config/.vncpass_clear.txt": "sesame" }],
  ["/config/.vncpass holds an empty password", { "/config/.vncpass": Buffer.from("5ab2cdc0badcaf13", "hex") }],
  ["/run/secrets/CONT_ENV_VNC_PASSWORD is empty", { "/run/secrets/CONT_ENV_VNC_PASSWORD": "" }],
  ["CONT_ENV_WEB_AUTHENTICATION has an empty first line", { "/run/secrets/CONT_ENV_WEB_AUTHENTICATION": "\n1" }],
  ["CONT_ENV_VNC_PASSWORD is not a file", { "/run/secrets/CONT_ENV_VNC_PASSWORD": { link: "/nowhere" } }],
  ["/etc/cont-env.d/VNC_PASSWORD is not a file", { "/etc/cont-env.d/VNC_PASSWORD": { folder: true } }],
  ["/etc/cont-env.d/SECURE_CONNECTION must hold 1 or 0", { "/etc/cont-env.d/SECURE_CONNECTION": "ture" }],
  ["DENIED_PATHS has several lines", { "/etc/cont-env.d/WEB_FILE_MANAGER_DENIED_PATHS": "/a\n/b\n" }],
  ["/etc/cont-env.d/VNC_PASSWORD was written by an init script", late("set-cont-env VNC_PASSWORD sesame")],
  ["/etc/container_environment/VNC_PASSWORD is read too late", { "/etc/container_environment/VNC_PASSWORD": "x" }],
])("the container stops with: %s", async ([message, files], { expect }) => {
  const { code, log } = await runContainer({ image: images.gui, ports: [], files, app: "echo application ran" });
  expect([code, log]).toEqual([1, expect.stringContaining(message)]);
  expect(log).not.toContain("application ran");
});

test.concurrent.for([
  ["a file in /etc/cont-env.d", { "/etc/cont-env.d/VNC_PASSWORD": utf16("sesame\r\n") }],
  ["a link there", { "/etc/cont-env.d/VNC_PASSWORD": { link: "/mounted" }, "/mounted": "sesame" }],
  ["a file that an init script writes", late("echo sesame >/config/.vncpass_clear")],
])("the VNC password in %s is asked for", async ([, files], { expect }) => {
  const container = await readyContainer({ image: images.gui, files });
  expect(await enter(dial(container.port(5900)), "other")).not.toBe("in");
  expect(await enter(dial(container.port(5900)), "sesame")).toBe("in");
  await container.remove();
});

test.concurrent("a file outranks the image's default only to protect, and what is passed over is named", async ({
  expect,
}) => {
  const container = await readyContainer({
    image: images.gui,
    env: { VNC_LOCALHOST_ONLY: "no", WEB_API_TOKEN_FILE: "/token", WEB_TRUSTED_PROXIES: "0.0.0.0/0" },
    files: {
      "/etc/cont-env.d/WEB_HOST_CLIPBOARD_SYNC": "off",
      "/etc/cont-env.d/WEB_TERMINAL": "1",
      "/etc/cont-env.d/VNC_LOCALHOST_ONLY": "1",
      "/run/secrets/vnc_password": "sesame",
    },
  });
  const data = await (await fetch(`${container.url}webdata.json`)).json();
  expect(data).toMatchObject({ hostClipboardSync: false, terminal: false });
  for (const warning of [
    "/etc/cont-env.d/WEB_TERMINAL has another value",
    "/etc/cont-env.d/VNC_LOCALHOST_ONLY has another value",
    "'/run/secrets/vnc_password' is not a name that sets a variable",
    "'WEB_API_TOKEN_FILE' is set",
    "WEB_TRUSTED_PROXIES has 0.0.0.0/0",
    "There is no login for the desktop",
  ]) {
    expect(container.log).toContain(`WARNING: ${warning}`);
  }
});

test.concurrent("under --user, no process and no file of ours shows a secret", async ({ expect }) => {
  const container = await readyContainer({
    user: "1234:1234",
    env: { VNC_PASSWORD: "qq-vnc", WEB_API_TOKEN: "qq-token-of-some-length", WEB_AUTHENTICATION_PASSWORD: "qq-web" },
    app: "cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline /tmp/.cont-env-internal >/tmp/seen; echo looked; exec sleep infinity",
    files: { "/etc/cont-finish.d/look.sh": script('echo "finish sees [$VNC_PASSWORD]"') },
  });
  await container.waitForLog("looked");
  const seen = await container.sh("cat /tmp/seen");
  expect(seen).toContain("tini");
  expect(seen.match(/qq-\w+/g)).toBeNull();
  expect(await enter(dial(container.port(5900)), "qq-vnc")).toBe("in");
  await container.stop();
  expect(container.log).toContain("finish sees []");
});
