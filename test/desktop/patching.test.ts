// What packagers of the original image do to its files. An early init script stands in for their RUN lines where the
// file is read later; the rest are built.
import { buildFolder } from "@baseimage-gui/builder";
import { test } from "vitest";
import { dial, enter } from "../access/clients.ts";
import { folderWith } from "../builder/folder.ts";
import { environmentOf } from "../init/support.ts";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images, newSession } from "../support/images.ts";
import { MAIN, ORDINARY, presentation } from "./presentation.ts";

const LOCKED = {
  user: "1234:1234",
  host: { ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "exec", "/run": "" } },
};
const TEMPLATE = "/opt/base/etc/openbox/rc.xml.template";

async function patched(commands) {
  const Dockerfile = `FROM ${images.applications}\nCOPY patch /patch\nRUN sh -e /patch\n`;
  return (await buildFolder(newSession(), folderWith({ Dockerfile, patch: commands }))).id;
}
const initScript = (body) => ({ "/etc/cont-init.d/55-own.sh": script(body) });
const commandOf = (container, name) => container.sh(`tr '\\0' ' ' </proc/$(pidof ${name})/cmdline`);

test.concurrent.for([
  ["as root", {}],
  ["locked down", LOCKED],
])("appending adds, and deleting switches off, %s", async ([, options], { expect }) => {
  const image = await patched(`cd /etc
    echo 'echo -desktop=Appended' >>services.d/xvnc/params
    echo 'id -u app >/tmp/appended' >>cont-init.d/10-init-users.sh
    sed -i '2i echo ahead; exit 0' cont-init.d/15-check-gpu.sh
    sed -i '2i export ADDED=yes' services.d/app/run
    echo 'echo "exit got $1"' >>services.d/exit
    echo 'echo Own' >>cont-env.d/GTK_THEME
    rm cont-init.d/89-info.sh cont-env.d/EGL_LOG_LEVEL services.d/fastcompmgr/run services.d/app/shutdown_on_terminate
    touch services.d/pulseaudio/disabled
    sed -i s/nothing/matches/ cont-init.d/10-pulse.sh`);
  const container = await readyContainer({ image, env: { WEB_AUDIO: 1 }, app: 'echo "added $ADDED"', ...options });
  await container.waitForLog("service 'app' exited");
  expect(await commandOf(container, "Xvnc")).toMatch(/-geometry 1920x1080 .*-desktop=Appended$/);
  expect(await container.sh("cat /tmp/appended; ! pidof picom xcompmgr pulseaudio")).toMatch(/^(1000|1234)$/);
  const environment = await environmentOf(container, 1);
  expect([environment.GTK_THEME, environment.EGL_LOG_LEVEL]).toEqual(["Own", undefined]);
  expect(await container.stop()).toBe(0);
  for (const text of ["added yes", "15-check-gpu.sh: ahead", "10-pulse.sh has been edited without effect"]) {
    expect(container.log).toContain(text);
  }
  expect(container.log).toMatch(/SIGTERM received.*all container finish scripts executed.*exit got 0/s);
  expect(container.log).not.toMatch(/Docker Image Platform|Hardware acceleration/);
});

test.concurrent("replaced files get their arguments, become ready, and open nothing", async ({ expect }) => {
  const lines = (...words) => script(words.map((word) => `echo '${word}'`).join("\n"));
  const container = await readyContainer({
    app: "exec xterm",
    env: { VNC_PASSWORD: "sesame" },
    files: {
      "/etc/services.d/xvnc/run": script('echo "got $*"; exec Xvnc "$@"'),
      "/etc/services.d/xvnc/params": lines("-geometry", "800x500", "-rfbport=5900", "-SecurityTypes=None"),
      "/etc/services.d/openbox/params": "--config-file\n/var/run/openbox/rc.xml\n",
      "/etc/services.d/dbus/run": script('exec dbus-daemon "$@" >/dev/null'),
      "/etc/cont-init.d/10-vnc-password.sh": "#!/bin/sh\n",
      "/etc/cont-init.d/10-web-data.sh": "#!/bin/sh\n",
    },
  });
  expect(container.log).toMatch(/got .*-geometry 800x500/);
  expect(await presentation(container, "--class xterm")).toEqual(MAIN);
  expect(await enter(dial(container.port(5900)))).toBe("asked");
  expect(await enter(dial(container.port(5900)), "sesame")).toBe("in");
  // A file that is ignored displaces nothing.
  expect(container.log).toMatch(/10-web-data.sh: WARNING: not executable.*10-web-data.sh: terminated successfully/s);
  await container.sh("test -s /tmp/.webdata.json");
});

test.concurrent("untouched built-ins start no shell, and a folder mounted over them switches none off", async ({
  expect,
}) => {
  const container = await readyContainer({
    host: { Tmpfs: { "/etc/cont-init.d": "" } },
    // Run by mistake, a stand-in would fail for want of its shell.
    files: { "/etc/cont-env.d/A": script("sed -i '1s|/bin/sh|/none|' /etc/services.d/*/params /etc/cont-env.d/EGL*") },
  });
  expect(container.log).toContain("Docker Image Platform");
});

test.concurrent.for([
  [
    /\/var\/tmp\/nginx\/auth.conf has 'auth_basic.*WEB_AUTHENTICATION=1/,
    `echo 'auth_basic "Desk";' >/var/tmp/nginx/auth.conf`,
  ],
  [/listen.conf has 'listen 127.0.0.1.*WEB_LOCALHOST_ONLY/, "sed -i s/0.0.0.0/127.0.0.1/ /var/tmp/nginx/listen.conf"],
  [
    /default_site.conf has been edited.*reverse proxy/,
    "sed -i '/root/a deny all;' /opt/base/etc/nginx/default_site.conf",
  ],
  [/include\/own.conf has 'deny all;'/, "echo 'deny all;' >/opt/base/etc/nginx/include/own.conf"],
  [/nginx\/params has been changed/, "echo 'echo -g' >>/etc/services.d/nginx/params"],
  [/xvnc\/params has been edited without effect/, "sed -i /clipboard/d /etc/services.d/xvnc/params"],
])("the start stops with %s", async ([pattern, command], { expect }) => {
  const { code, log } = await runContainer({ image: images.gui, ports: [], app: "true", files: initScript(command) });
  expect([code, log]).toEqual([1, expect.stringMatching(pattern)]);
});

test.concurrent("nginx's files stop a locked-down start too, but not those left in a volume", async ({ expect }) => {
  const files = initScript("echo 'allow 10.0.0.1;' >/var/tmp/nginx/own.conf");
  expect((await runContainer({ ...LOCKED, app: "true", files })).log).toContain("/var/tmp/nginx/own.conf has 'allow");
  const old = { "/config/var/tmp/nginx/auth.conf": "auth_request /auth;" };
  const { code, log } = await runContainer({ image: images.gui, app: "cat /var/tmp/nginx/auth.*", files: old });
  expect([code, log]).toEqual([0, expect.stringContaining("] auth_request /auth;")]);
});

test.concurrent("edits of the Openbox template apply, and its commands get the application's variables", async ({
  expect,
}) => {
  const binding =
    '<mousebind button="Right" action="Press"><action name="Execute"><command>sh -c "env >/tmp/seen"</command></action></mousebind>';
  const image = await patched(`
    sed-patch 's/%MAIN_APP_WINDOW_MATCH_CRITERIAS%/title="Chosen"/' ${TEMPLATE}
    sed-patch '/<context name="Root">/a ${binding}' ${TEMPLATE}`);
  const container = await readyContainer({ image, app: "exec xterm -T Other", ...LOCKED });
  expect(await presentation(container, "--name Other")).toEqual(ORDINARY);
  const seen = await container.until("xdotool mousemove 5 5 click 3; grep -q ^HOME= /tmp/seen && cat /tmp/seen");
  expect(seen).toContain("XDG_CACHE_HOME=/config/xdg/cache");
  expect(seen).not.toMatch(/FONTCONFIG|LOCPATH|GCONV/);
  await container.sh("xterm -T Chosen >/dev/null 2>&1 &");
  expect(await presentation(container, "--name Chosen")).toEqual(MAIN);
});

test.concurrent("a selection with its slash forgotten selects", async ({ expect }) => {
  const container = await readyContainer({
    app: "xterm -T Editor & exec xterm -T Other",
    files: { "/etc/openbox/main-window-selection.xml": "<Title>Editor<Title>\n" },
  });
  expect(await presentation(container, "--name Editor")).toEqual(MAIN);
  expect(await presentation(container, "--name Other")).toEqual(ORDINARY);
});
