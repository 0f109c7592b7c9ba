import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as features from "../../../features/boot.ts";
import { findNearMisses, readSettings, settingsOf } from "./index.ts";

const guiSettings = settingsOf(Object.values(features));

const names = fc.constantFrom(...Object.keys(guiSettings));

test("every default makes sense, and an empty value means it", () => {
  const { values, warnings } = readSettings(guiSettings, {});
  expect(warnings).toEqual([]);
  expect(Object.values(values)).not.toContain(undefined);
  expect(
    readSettings(guiSettings, Object.fromEntries(Object.keys(guiSettings).map((name) => [name, ""]))).values,
  ).toEqual(values);
});

test("the image declares the table's defaults", () => {
  const dockerfile = readFileSync(new URL("../../../../images/baseimage/Dockerfile", import.meta.url), "utf8");
  const declared = [
    ...dockerfile.matchAll(/^(?:ENV| {3}) (?!PATH|ENV|BASEIMAGE_VERSION)([A-Z_]+)=(?:\$\{\w+:-)?([^\s}]*)/gm),
  ];
  expect(declared.length).toBeGreaterThan(30);
  for (const [, name, value] of declared) expect(guiSettings[name]?.fallback, name).toBe(value);
});

test("any text gives a value, a warning or, for a strict setting, an error; each on one line that names it", () => {
  fc.assert(
    fc.property(names, fc.string({ unit: "binary-ascii" }), (name, text) => {
      let reading;
      try {
        reading = readSettings(guiSettings, { [name]: text });
      } catch (error) {
        expect(guiSettings[name].strict).toBe(true);
        expect(error.message).toMatch(new RegExp(`^${name} is [^\\n]*$`));
        return;
      }
      expect(reading.values[name]).not.toBeUndefined();
      const again = readSettings(guiSettings, { [name]: text, ...reading.corrections });
      expect(again.warnings).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

test("spaces and quotes around a number change nothing", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 65_535 }),
      fc.constantFrom("", "'", '"'),
      fc.constantFrom("", " ", "\r", "\t"),
      (port, mark, space) => {
        const { values } = readSettings(guiSettings, { WEB_LISTENING_PORT: `${space}${mark}${port}${mark}${space}` });
        expect(values.WEB_LISTENING_PORT).toBe(port);
      },
    ),
  );
});

test.each([
  ["PGID", "GROUP_ID"],
  ["USERID", "USER_ID"],
  ["DISPLAY_WIDHT", "DISPLAY_WIDTH"],
  ["dark_mode", "DARK_MODE"],
  ["WEB_AUTHENTICATION_USER", "WEB_AUTHENTICATION_USERNAME"],
  ["WEB_AUTH_USER_NAME", "WEB_AUTHENTICATION_USERNAME"],
  ["WEB_AUTH_PASSWORD", "WEB_AUTHENTICATION_PASSWORD"],
  ["WEB_AUTHENTICATION_PASS", "WEB_AUTHENTICATION_PASSWORD"],
  ["WEB_PASSWORD", "WEB_AUTHENTICATION_PASSWORD"],
  ["WEB_AUTH", "WEB_AUTHENTICATION"],
  ["VNC_PW", "VNC_PASSWORD"],
  ["VNCPASS", "VNC_PASSWORD"],
  ["OPEN_ACESS", "OPEN_ACCESS"],
  ["WEB_AUTH_ENABLED", "WEB_AUTHENTICATION"],
  ["ENABLE_SECURE_CONNECTION", "SECURE_CONNECTION"],
  ...["VNC_PASSWORD__FILE", "FILE__VNC_PASSWORD", "vnc_password_file", "VNC_PASWORD_FILE", "VNC_PASSWORD_PATH"].map(
    (given) => [given, "VNC_PASSWORD_FILE"],
  ),
  ["WEB_LISTENING_PORTS", "WEB_LISTENING_PORT"],
])("%s is taken for %s", (given, meant) => {
  expect(findNearMisses(guiSettings, { [given]: "7" })).toMatchObject([{ given, meant, isFile: false }]);
});

test("a near miss says whether security is at stake, and whether it names a file that is not read", () => {
  const names = ["PUID", "WEB_FRAME_ANCESTOR", "WEB_AUTHENTICATION_USERNAME_FILE"];
  const misses = findNearMisses(guiSettings, Object.fromEntries(names.map((name) => [name, "/a"])));
  expect(misses.map(({ isAboutSecurity, isFile }) => [isAboutSecurity, isFile])).toEqual([
    [false, false],
    [true, false],
    [true, true],
  ]);
});

test("each secret setting can be given in a file", () => {
  const secrets = Object.keys(guiSettings).filter((name) => guiSettings[name].secret);
  expect(Object.keys(guiSettings).filter((name) => name.endsWith("_FILE"))).toEqual(
    secrets.map((name) => `${name}_FILE`),
  );
});

test("ordinary variables are left in peace", () => {
  const ordinary =
    "VNC_PASSWORD_FILE LOG_FILE PATH APP_HOME APP_NAMESPACE DB_PASS APP_USER USER LANGUAGE TERM DISPLAY HOSTNAME WEB_PORT XDG_DATA_HOME SUP_GROUP_IDS_INTERNAL_A".split(
      " ",
    );
  expect(findNearMisses(guiSettings, Object.fromEntries(ordinary.map((name) => [name, "1"])))).toEqual([]);
});
