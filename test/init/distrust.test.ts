// Root trusts nothing that the application's user can write.
import { expect, test } from "vitest";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images } from "../support/images.ts";
import { ready } from "./support.ts";

const asApp = { user: "app" };
/** Stands in for a real package, such as fontconfig, whose script writes a log. */
const PACKAGE = {
  "/package/DEBIAN/control": "Package: logger\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: logs\n",
  "/package/DEBIAN/postinst": script('echo "HOME=$HOME XDG=$XDG_CONFIG_HOME"; echo installed >/var/log/logger.log'),
  "/etc/apt/sources.list": "deb [trusted=yes] file:/package ./\n",
  "/etc/cont-init.d/05-pack.sh": script(`cd /package && dpkg-deb -b . /tmp/l.deb && mv /tmp/l.deb .
{ cat DEBIAN/control; echo "Filename: l.deb"; echo "Size: $(stat -c %s l.deb)"; echo "SHA256: $(sha256sum <l.deb | cut -c 1-64)"; } >Packages`),
};

test.concurrent("packages are installed without the application's home, and past its links", async ({ expect }) => {
  const planted = { uid: 1000, gid: 1000 };
  const container = await ready({
    env: { INSTALL_PACKAGES: "logger" },
    files: {
      ...PACKAGE,
      "/config/.dpkg.cfg": { content: "pre-invoke=touch /planted\n", ...planted },
      "/config/log/logger.log": { link: "/victim", ...planted },
      "/victim": "whole",
      "/etc/cont-init.d/55-own.sh": script('del-pkg logger; echo "own $HOME $XDG_CONFIG_HOME"'),
    },
  });
  expect(container.log).toContain("HOME=/root XDG=/root/.config");
  expect(container.log).toContain("own /config /config/xdg/config");
  expect(await container.sh("ls /planted; cat /victim; readlink /config/log/logger.log")).toBe("whole/victim");
});

test.concurrent("root's shells and tools obey none of the application's files", async ({ expect }) => {
  const container = await ready({ files: { "/victim": "whole" } });
  await container.sh(
    `for file in .bashrc .profile .bash_profile; do echo 'touch /planted' >/config/$file; done
     for name in passwd group shadow gshadow; do ln -s /victim /tmp/.$name.new; done
     ln -s /etc /tmp/.accounts; ln -s /etc /config/data; mkdir /config/own; ln -s own /config/near`,
    asApp,
  );
  const show = "echo $HOME $XDG_CONFIG_HOME; su-exec app printenv HOME XDG_CONFIG_HOME";
  for (const shell of ["bash -ic", "bash -lc", "bash -lic", "sh -ic"]) {
    expect(await container.sh([...shell.split(" "), show]), shell).toBe(
      "/root /root/.config\n/config\n/config/xdg/config",
    );
  }
  await container.sh("useradd ann && groupadd team && id ann && /opt/base/libexec/account-links store");
  expect((await container.exec("take-ownership /config/data")).stderr).toContain("is a link out of /config");
  await container.sh("touch /config/own/file && take-ownership --fail /config/near");
  expect(await container.sh("ls /planted; cat /victim; stat -c '%U %a' /etc; stat -c %U /config/own/file")).toBe(
    "wholeroot 755\napp",
  );
});

test.concurrent("under --user, root's shell does not read the application's exports", async ({ expect }) => {
  const container = await ready({ user: "1234:1234" });
  await container.sh("echo 'echo planted' >>/tmp/.cont-env-internal");
  expect(await container.sh(["bash", "-ic", "echo $HOME"], { user: "0" })).toBe("/root");
});

test.concurrent("named pipes in /config hold up nothing of ours", async ({ expect }) => {
  const theme = "xdg/data/themes/OpenboxTheme/openbox-3";
  const pipes = `${theme}/themerc ${theme}/close.xbm ${theme}/desk.xbm .themes/OpenboxTheme/openbox-3/themerc
    .Xauthority .Xdefaults .fonts.conf .config/pulse/cookie .pulse-cookie xdg/config/pulse/cookie .XCompose
    xdg/config/fontconfig/fonts.conf xdg/config/picom.conf xdg/config/openbox/rc.xml xdg/data/dbus-1/services/a.service .icons/default/index.theme
    xdg/state/logrotate/logrotate.status`.split(/\s+/);
  const container = await readyContainer({
    env: { WEB_AUDIO: 1 },
    app: "XAUTHORITY=/dev/null HOME=/tmp exec xterm",
    files: {
      "/etc/cont-init.d/01-pipes.sh": script(
        `cd /config; for pipe in ${pipes.join(" ")}; do mkdir -p $(dirname $pipe); mkfifo -m 666 $pipe; done`,
      ),
    },
  });
  await container.until("xdotool getactivewindow && xprop -root _XROOTPMAP_ID && xwininfo -name picom && healthcheck");
  expect(container.log).toContain("WARNING: '/config/.Xauthority' is a named pipe");
});

test.concurrent("with /tmp full, /healthz still tells the truth", async ({ expect }) => {
  const container = await readyContainer({ image: images.gui, host: { Tmpfs: { "/tmp": "size=4m,exec" } } });
  const health = async () => (await fetch(`${container.url}healthz`)).status;
  expect(await health()).toBe(200);
  await container.sh("! cat /dev/zero >/tmp/filler");
  await container.sh("svc stop app");
  await expect.poll(health).toBe(503);
  await container.sh("svc start app");
  await expect.poll(health).toBe(200);
});

test("with /config full, the advice is to free space", async () => {
  const { code, log } = await runContainer({
    image: images.gui,
    env: {
      SECURE_CONNECTION: 1,
      WEB_AUTHENTICATION: 1,
      WEB_AUTHENTICATION_USERNAME: "a",
      WEB_AUTHENTICATION_PASSWORD: "b",
    },
    host: { Tmpfs: { "/config": "size=64k" } },
    files: { "/etc/cont-init.d/01-fill.sh": script("! cat /dev/zero >/config/filler") },
  });
  expect([code, log]).toEqual([1, expect.stringMatching(/webauth-htpasswd.*ENOSPC.*free some space/)]);
});
