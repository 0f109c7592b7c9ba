// A protection that was meant either holds, or stops the container.
import { test } from "vitest";
import { openFileManager } from "../features/sockets.ts";
import { utf16 } from "../init/support.ts";
import { CLOSED, createContainer, readyContainer, runContainer, script } from "../support/container.ts";
import { images } from "../support/images.ts";
import { ask, dial, enter, logIn } from "./clients.ts";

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
  ["'/run/secrets/vnc-password.txt' does not set VNC_PASSWORD", { "/run/secrets/vnc-password.txt": "sesame" }],
  ["If you meant VNC_PASSWORD, rename it", { "/run/secrets/CONT_ENV_VNC_PASWORD": "sesame" }],
  ["If you meant WEB_AUTHENTICATION, rename it", {}, { WEB_AUTH: 1 }],
  ["If you meant WEB_API_TOKEN_FILE, rename it", {}, { FILE__WEB_API_TOKEN: "/token" }],
  ["/etc/cont-env.d/VNC_PASSWORD_FILE was written by an init script", late("set-cont-env VNC_PASSWORD_FILE /pw")],
  ["OPEN_ACCESS is 'sure'", {}, { OPEN_ACCESS: "sure" }],
  ["set VNC_PASSWORD_FILE to that path", {}, { VNC_PASSWORD: "/run/secrets/pw" }],
  ["set WEB_API_TOKEN_FILE to that path", { "/mounted/token": "t" }, { WEB_API_TOKEN: "/mounted/token" }],
  ["VNC_PASSWORD_FILE names '/pw', which does not exist", {}, { VNC_PASSWORD_FILE: "/pw" }],
  ["/pw is empty", { "/pw": "\r\n" }, { VNC_PASSWORD_FILE: "/pw" }],
  ["are both set, and differ", { "/pw": "one" }, { VNC_PASSWORD_FILE: "/pw", VNC_PASSWORD: "two" }],
  ["that root did not make", { "/config/pw": { link: "/etc/shadow", uid: 1000 } }, { VNC_PASSWORD_FILE: "/config/pw" }],
  ["is given '-localhost'", {}, { ...CLOSED, XVNC_SERVER_CUSTOM_PARAMS: "-localhost" }],
  ["is given '-rfbport=-1'", {}, { ...CLOSED, XVNC_SERVER_CUSTOM_PARAMS: "-rfbport -1" }],
  ["is given '-SecurityTypes=TLSVnc'", {}, { ...CLOSED, XVNC_SERVER_CUSTOM_PARAMS: "SecurityTypes=TLSVnc" }],
])("the container stops with: %s", async ([message, files, env], { expect }) => {
  const { code, log } = await runContainer({ image: images.gui, ports: [], files, env, app: "echo application ran" });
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
    env: { VNC_LOCALHOST_ONLY: "no", WEB_TRUSTED_PROXIES: "0.0.0.0/0" },
    files: {
      "/etc/cont-env.d/WEB_HOST_CLIPBOARD_SYNC": "off",
      "/etc/cont-env.d/WEB_TERMINAL": "1",
      "/etc/cont-env.d/VNC_LOCALHOST_ONLY": "1",
    },
  });
  const data = await (await fetch(`${container.url}webdata.json`)).json();
  expect(data).toMatchObject({ hostClipboardSync: false, terminal: false });
  for (const warning of [
    "/etc/cont-env.d/WEB_TERMINAL has another value",
    "/etc/cont-env.d/VNC_LOCALHOST_ONLY has another value",
    "WEB_TRUSTED_PROXIES has 0.0.0.0/0",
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

const PLAIN_LOGIN = { WEB_AUTHENTICATION: 1, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 };

test.concurrent("each secret can come from the file that NAME_FILE names, which the file manager hides", async ({
  expect,
}) => {
  const container = await readyContainer({
    env: {
      ...{ ...PLAIN_LOGIN, WEB_AUTHENTICATION_USERNAME: "ada", WEB_FILE_MANAGER: 1, VNC_PASSWORD: "/no/file" },
      ...{ WEB_AUTHENTICATION_PASSWORD_FILE: "/config/own/login", WEB_API_TOKEN_FILE: "/config/own/token" },
    },
    files: {
      "/config/own/login": utf16("wörd\r\n"),
      "/config/own/token": "a-token-of-some-length\n",
      "/config/own/notes": "",
    },
  });
  const { cookie } = await logIn(container.url, "ada", "wörd");
  expect(await (await openFileManager(container, { headers: { cookie } })).names("/config/own")).toEqual(["notes"]);
  const headers = { authorization: "Bearer a-token-of-some-length" };
  expect((await ask(container.url, "/metadata", { headers })).status).toBe(200);
  expect(await enter(dial(container.port(5900)), "/no/file")).toBe("in");
});

test.concurrent("the variables' account goes when they no longer name it, and other accounts stay", async ({
  expect,
}) => {
  // As an earlier release or the original image left it. The password is "myPassword".
  const volume = await createContainer({
    files: { "/config/webauth-htpasswd": "old:$apr1$r31.....$HqJZimcKQFAMYayBlzkrA/\n" },
  });
  let container;
  const startAs = async (name, password = name && "word") => {
    await container?.stop();
    const env = { ...PLAIN_LOGIN, WEB_AUTHENTICATION_USERNAME: name, WEB_AUTHENTICATION_PASSWORD: password };
    container = await readyContainer({ env, host: { VolumesFrom: [volume.id] } });
    return /with login for (.*)\./.exec(container.log)[1];
  };
  const add = (name) => container.sh(`webauth-user add ${name} --password-stdin`, { input: "word" });
  expect(await startAs("template", "first")).toBe("'old', 'template'");
  await add("bob");
  expect(await startAs("template")).toBe("'old', 'template', 'bob'");
  const { cookie } = await logIn(container.url, "template", "word");
  expect(await startAs("ann")).toBe("'old', 'bob', 'ann'");
  expect((await logIn(container.url, "template", "word")).cookie).toBe("");
  expect((await ask(container.url, "/webdata.json", { headers: { cookie } })).status).toBe(302);
  await add("ann");
  expect(await startAs("old")).toBe("'old', 'bob', 'ann'");
  expect(await startAs("eve")).toBe("'old', 'bob', 'ann', 'eve'");
  expect(await startAs("")).toBe("'old', 'bob', 'ann'");
});
