import { expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { count, ready, run, script } from "./support.ts";

const APP = "/etc/services.d/app";
const WHERE = 'echo "in $(pwd -P) $(printenv PWD)"';
const closedConfig = { "/etc/cont-init.d/50-close.sh": script("chown 0:0 /config; chmod 700 /config") };

test.concurrent.each([
  ["by default", "/config", {}],
  ["with a workdir file", "/usr", { [`${APP}/workdir`]: "/usr\n" }],
  ["with a run of its own", "/config", { [`${APP}/run`]: script(WHERE) }],
  ["with a run that has files beside it", APP, { [`${APP}/run`]: script(". ./mine"), [`${APP}/mine`]: WHERE }],
  ["if /config is closed to it", "/tmp", closedConfig],
])("%s, the application starts in %s", async (_, folder, files) => {
  const { code, log } = await run({ app: WHERE, files, env: { TAKE_CONFIG_OWNERSHIP: "0" } });
  expect(log).toContain(`] in ${folder} ${folder}\n`);
  expect(log.includes("cannot enter the working folder /config")).toBe(folder === "/tmp");
  expect(code).toBe(0);
});

// Perl complains of any locale that it is refused. The last word is the name by which gettext picks a language.
const REPORT = `echo "is $(locale charmap) $(printf 'caf\\303\\251' | wc -m) $LANGUAGE:$(perl -MPOSIX -e 'print setlocale(LC_MESSAGES)')"`;
const lockedDown = { user: "1000:1000" };

test.concurrent.each([
  [{}, "UTF-8 4 :en_US.UTF-8", 0],
  [{ LANG: "" }, "UTF-8 4 :en_US.UTF-8", 0, { isPlainExecRight: false }],
  [{ LANG: "de_DE.UTF-8", LC_TIME: "fr_CA.utf8", LC_CTYPE: "UTF-8" }, "UTF-8 4 :de_DE.UTF-8", 1],
  [{ LC_ALL: "pt_BR.ISO-8859-1" }, "UTF-8 4 :pt_BR.UTF-8", 1, { isPlainExecRight: false }],
  [{ LANG: "de_DE.UTF-8" }, "UTF-8 4 de_DE:en_US.UTF-8", 1, { ...lockedDown, isPlainExecRight: false }],
  [{ LC_ALL: "POSIX" }, "ANSI_X3.4-1968 5 :C", 0],
])("with %j, the locale is %s", async (env, expected, warnings, { isPlainExecRight = true, user } = {}) => {
  const container = await ready({ app: `${REPORT}; exec sleep infinity`, env, user });
  expect((await container.waitForLog(/\] is (.*)\n/))[1]).toBe(expected);
  expect(count(container.log, "WARNING: This image has no locale")).toBe(warnings);
  expect(container.log).not.toMatch(/perl: warning|Cannot set/);
  expect(await container.sh(`. /tmp/.cont-env-internal; ${REPORT}`)).toBe(`is ${expected}`);
  if (isPlainExecRight) expect(await container.exec(REPORT)).toMatchObject({ stdout: `is ${expected}\n`, stderr: "" });
  await container.remove();
});

// A locale of one's own, which differs from C.UTF-8 in its decimal point.
const generate = (name, then) =>
  script(`cd /usr/lib/locale; cp -R C.utf8 ${name}; perl -0777 -pi -e 's/\\.\\0/,\\0/' ${name}/LC_NUMERIC; ${then}`);

test.concurrent.each([
  [{}, "en_US.utf8", ""],
  [{ LANG: "de_DE.UTF-8" }, "de_DE.utf8", "localedef --add-to-archive $PWD/de_DE.utf8 && rm -r de_DE.utf8"],
])("with %j, the %s that an init script provides is used", async (env, name, then) => {
  const files = { "/etc/cont-init.d/50-locale.sh": generate(name, then) };
  const { log } = await run({ app: 'echo "point $(locale decimal_point)"', env, files });
  expect(log).toContain("] point ,\n");
  expect(log).not.toMatch(/warning/i);
});

test("xterm, GTK and Qt have nothing to say of a locale that even X11 does not know, nor of a font for it", async () => {
  const container = await readyContainer({ app: "xterm & featherpad & exec mousepad", env: { LC_ALL: "xx_YY.UTF-8" } });
  await container.until("test $(wmctrl -l | wc -l) = 3");
  await container.stop();
  expect(container.log).not.toMatch(/^\[(app|xvnc).*(locale|font)/im);
});

test.concurrent("the XDG folders are there for the application, but not yet for the init scripts", async () => {
  const container = await readyContainer({
    app: 'mkdir "$XDG_CONFIG_HOME/a" "$XDG_DATA_HOME/a" "$XDG_CACHE_HOME/a" "$XDG_STATE_HOME/a"; echo "made $?"; exec sleep infinity',
    env: { XDG_STATE_HOME: "/config/my/state" },
    files: { "/etc/cont-init.d/50-first.sh": script('test ! -e "$XDG_CONFIG_HOME"') },
  });
  expect((await container.waitForLog(/\] made (\d+)/))[1]).toBe("0");
});
