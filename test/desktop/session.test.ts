import { beforeAll, describe, expect, test } from "vitest";
import { environmentOf, inOrder, service, utf16 } from "../init/support.ts";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images, mirrorNetwork } from "../support/images.ts";
import { MAIN, ORDINARY, presentation } from "./presentation.ts";

const themeOf = (container, name) =>
  container.sh(
    `cmp /config/xdg/data/themes/OpenboxTheme/openbox-3/themerc /opt/base/share/themes/${name}/openbox-3/themerc`,
  );

describe("the default desktop", () => {
  let container;
  const NAMES =
    "gui xvnc openbox fastcompmgr xcompmgr xrdb dbus nginx webauth certsmonitor pulseaudio audiorecorder webservices".split(
      " ",
    );

  beforeAll(async () => {
    container = await readyContainer({
      app: "xterm -class Yad & exec mousepad --preferences",
      env: { DISPLAY_WIDTH: "wide", DISPLAY_HEIGHT: '"700"' },
      files: service("downstream", {
        run: script("xdpyprobe"),
        sync: "",
        ...Object.fromEntries(NAMES.map((name) => [`${name}.dep`, ""])),
      }),
    });
    await container.sh("su-exec app xterm -T main >/dev/null 2>&1 &");
  });

  test("a main window is maximised and bare; dialogs and Yad's windows are decorated", async () => {
    expect(await presentation(container, "--name ^main$")).toEqual(MAIN);
    expect(await presentation(container, "--name Preferences")).toEqual(ORDINARY);
    expect(await presentation(container, "--class Yad")).toEqual({ ...ORDINARY, layer: "ABOVE" });
  });

  test("a senseless size is a warning, and the default applies", async () => {
    expect(container.log).toContain(
      "WARNING: DISPLAY_WIDTH is 'wide', but it must be a whole number from 32 to 16384. The default, 1920, applies.",
    );
    expect(await container.sh("xdpyinfo | grep -E 'dimensions|depth of root|GLX$'")).toMatch(
      /GLX.*1920x700.*24 planes/s,
    );
  });

  test("every built-in service's name can be depended on", () => {
    expect(container.log).toContain("[downstream  ] DISPLAY ':0' is available?  yes");
  });

  test("the lack of a graphics device is reported", () => {
    expect(container.log).toContain("Hardware acceleration is unavailable");
  });

  test("the internal variables are set, and those of dark mode are not", async () => {
    const environment = await environmentOf(container, 1);
    expect(environment).toMatchObject({
      DISPLAY: ":0",
      DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base",
      GSK_RENDERER: "cairo",
      GTK_A11Y: "none",
      NO_AT_BRIDGE: "1",
      EGL_LOG_LEVEL: "fatal",
    });
    expect(Object.keys(environment).join()).not.toMatch(/GTK_THEME|QT_STYLE|GTK2_RC|PULSE|FONTCONFIG|LIBGL|XLOCALEDIR/);
    await themeOf(container, "Light");
  });

  test("files, resources and commands are in place", async () => {
    await container.sh(
      "test -d /config/xdg/cache/fontconfig -a -f /var/run/openbox/rc.xml && grep -q menu:maximize,close /etc/gtk-4.0/settings.ini",
    );
    expect(await container.sh("stat -c %a /tmp/.X11-unix /tmp/vnc.sock | xargs")).toBe("1777 660");
    expect(await container.sh("xrdb -query")).toMatch(/Xft\.hintstyle:\s+hintslight/);
    await container.sh(
      "cd /opt/base/bin; ls Xvnc vncpasswd xkbcomp openbox obxprop xrdb fastcompmgr hsetroot dbus-daemon pulseaudio htpasswd yad webauth-user notify-send",
    );
    expect(await container.sh("obxprop --root; htpasswd -nbB me word; echo word | vncpasswd -f | wc -c")).toMatch(
      /_NET_SUPPORTED.*me:\$2y\$.*\n8$/s,
    );
    expect(await container.exec("xdpyprobe :9")).toMatchObject({ code: 1, stdout: "DISPLAY ':9' is available?  no\n" });
    expect(await container.exec("xdpyprobe -q")).toMatchObject({ code: 0, stdout: "" });
    expect((await container.exec("xdpyprobe --help")).code).toBe(255);
  });
});

test.concurrent("a selection file picks the main window, with dark mode and the X server's options", async () => {
  const container = await readyContainer({
    app: `xterm -T 'Tom & "Jerry" <1>' & exec xterm -T other`,
    env: { DARK_MODE: "on", DISABLE_GLX: "1", XVNC_SERVER_CUSTOM_PARAMS: " -dpi  144 ", CONTAINER_DEBUG: "1" },
    files: {
      "/etc/openbox/main-window-selection.xml": utf16(
        '<class>XTerm</class>\r\n  <Title>Tom & "Jerry" &lt;?*</Title>\r\n<Colour>red</Colour>\r\n',
      ),
      "/etc/jwm/main-window-selection.jwmrc": "<Title>other</Title>",
    },
  });
  expect(await presentation(container, "--name Jerry")).toEqual(MAIN);
  expect(await presentation(container, "--name ^other$")).toEqual(ORDINARY);
  expect(container.log).toContain("main-window-selection.xml has '<Colour>red</Colour>'. That part is ignored.");
  // Debug mode shows the boot steps, by their names.
  const steps =
    "10-certs 10-fontconfig-cache-dir 10-nginx 10-openbox 10-pulse 10-vnc-password 10-web-data 10-web-notification 10-webauth 10-x11-unix 15-check-gpu 15-cjk-font 20-web-terminal"
      .split(" ")
      .map((name) => ` ${name}.sh: terminated successfully.`);
  expect(inOrder(container.log, steps)).toEqual(steps);

  const environment = await environmentOf(container, 1);
  expect(environment).toMatchObject({
    GTK_THEME: "Adwaita:dark",
    QT_STYLE_OVERRIDE: "Adwaita-Dark",
    GTK2_RC_FILES: "/opt/base/share/themes/Dark/gtk-2.0/gtkrc",
  });
  expect(environment).not.toHaveProperty("EGL_LOG_LEVEL");
  await themeOf(container, "Dark");
  const info = await container.sh("xdpyinfo");
  expect(info).toContain("144x144 dots per inch");
  expect(info).not.toContain("GLX");
});

test.concurrent.for([
  ["picom", {}],
  ["xcompmgr", { "/etc/services.d/fastcompmgr/params": "-c\n-C\n-o\n0.3\n" }],
])("%s draws a shadow, and the background is black", async ([program, files], { expect }) => {
  const container = await readyContainer({
    app: "xlogo -bg white -fg white -geometry 400x400+0+0 & until xdotool search --onlyvisible --name xlogo; do sleep 0.1; done; exec xterm -geometry 10x5+150+150",
    env: { DISPLAY_WIDTH: "640", DISPLAY_HEIGHT: "480" },
    files: { "/etc/jwm/main-window-selection.jwmrc": "<Name>^none$</Name>", ...files },
  });
  const red = async (x, y) => {
    const { bytes } = await container.exec("xwd -root");
    return bytes[bytes.length - 640 * 480 * 4 + (y * 640 + x) * 4 + 2];
  };
  const geometry = await container.until("xwininfo -id $(xdotool search --onlyvisible --class xterm)");
  const [left, top] = [...geometry.matchAll(/Absolute upper-left .: +(\d+)/g)].map((match) => Number(match[1]));
  await expect.poll(() => red(left - 3, top + 30)).toSatisfy((value) => value > 225 && value < 245);
  expect(await red(40, 380)).toBe(255);
  expect(await red(630, 470)).toBe(0);
  await container.sh(`pidof ${program}`);
});

test.concurrent("a lone main window is not composited, and a dialog over it has its shadow", async ({ expect }) => {
  const container = await readyContainer({
    app: "exec xlogo -bg white -fg white",
    env: { DISPLAY_WIDTH: "640", DISPLAY_HEIGHT: "480" },
    files: { "/etc/openbox/main-window-selection.xml": "<Name>xlogo</Name>" },
  });
  // Compositing fills the byte that pads each pixel.
  const pixel = async (x, y) => {
    const { bytes } = await container.exec("xwd -root");
    return [...bytes.subarray(bytes.length - 640 * 480 * 4 + (y * 640 + x) * 4).subarray(2, 4)];
  };
  await container.until("pidof picom");
  await expect.poll(() => pixel(20, 20)).toEqual([255, 0]);
  await container.sh("xterm -geometry 10x5+150+150 >/dev/null 2>&1 &");
  await expect.poll(() => pixel(147, 200)).toSatisfy(([red, padding]) => red > 225 && red < 245 && padding === 255);
  await container.sh("pkill xterm");
  await expect.poll(() => pixel(147, 200)).toEqual([255, 0]);
});

// No GPU is needed: any character device shows whether its group is picked up and tried.
test.concurrent("the application joins the groups of /dev/dri, and access is reported", async () => {
  const device = (name, mode, group) => `mknod -m ${mode} /dev/dri/${name} c 1 3; chgrp ${group} /dev/dri/${name}`;
  const { log } = await runContainer({
    app: "echo groups $(id -G)",
    files: {
      "/etc/cont-env.d/A_DEVICES": script(
        `mkdir /dev/dri; ${device("card0", 660, 777)}; ${device("card1", 600, 0)}; exit 100`,
      ),
    },
  });
  expect(log).toContain("groups 1000 777");
  expect(log).toMatch(/\[ OK \] .*card0.*\n.*\[ ERR \] .*card1/);
});

test.concurrent("ENABLE_CJK_FONT installs the font, and a failed download is only a warning", async () => {
  const options = { image: images.gui, app: "ls /usr/share/fonts/truetype/wqy; true" };
  const env = { ENABLE_CJK_FONT: "1", WEB_LISTENING_PORT: "-1", VNC_LISTENING_PORT: "-1" };
  const failed = await runContainer({
    ...options,
    env,
    host: { NetworkMode: "none" },
    files: { "/etc/apt/apt.conf.d/no-retries": 'Acquire::Retries "0";' },
  });
  expect(failed.log).toMatch(/WARNING: The CJK font could not be installed.*all services started/s);
  expect(failed.code).toBe(0);
  expect((await runContainer({ ...options, env, host: { NetworkMode: mirrorNetwork } })).log).toMatch(
    /\[app +\] wqy-zenhei\.ttc/,
  );
}, 300_000);

test.concurrent.each([
  [{ SECURE_CONNECTION: "ture" }, "SECURE_CONNECTION is 'ture', but it must be 1 or 0"],
  [{ WEB_LISTENING_PORT: "80000" }, "WEB_LISTENING_PORT is '80000', but it must be a port"],
  [{ VNC_LOCALHOST_ONLY: "sure" }, "VNC_LOCALHOST_ONLY is 'sure'"],
  [{ DISPLAY: "otherhost:0" }, "DISPLAY is 'otherhost:0', but it must be a local display"],
])("%o stops the start", async (env, message) => {
  const { code, log } = await runContainer({ env });
  expect(log).toContain(`ERROR: ${message}`);
  expect(code).toBe(1);
});
