import { expect, test } from "vitest";
import { scalesOf } from "./toolkits.ts";

const program = (files, more = {}) => ({
  maps: files.map((name) => `7f00-7f01 r--p 00000000 00:2f 12 /usr/lib/${name}\n`).join(""),
  environment: "HOME=/config\0",
  command: "program\0",
  counters: 1,
  ...more,
});
const [GTK, QT, CHROMIUM] = ["libgtk-3.so.0", "libQt6XcbQpa.so.6", "chromium/chrome_100_percent.pak"];

test.each([
  ["Firefox", "any", program([GTK, "libxul.so"], { counters: 2 })],
  ["GTK", "whole", program([GTK], { counters: 2 })],
  ["Qt 6", "any", program([QT])],
  ["Chromium", "any", program([GTK, CHROMIUM])],
  ["a program that cannot be read", "none", program([], { counters: 2 })],
  ["a program that only borrows GTK's looks", "none", program([GTK])],
  ["Java in a window of GTK's", "none", program([GTK, "libjvm.so"], { counters: 2 })],
  ["GTK with GDK_SCALE", "none", program([GTK], { counters: 2, environment: "A=1\0GDK_SCALE=1\0" })],
  ["Qt 6 with QT_FONT_DPI", "none", program([QT], { environment: "QT_FONT_DPI=96\0" })],
  [
    "Chromium with a scale of its own",
    "none",
    program([GTK, CHROMIUM], { command: "c --force-device-scale-factor=1" }),
  ],
])("%s follows: %s", (_name, expected, evidence) => {
  expect(scalesOf(evidence)).toBe(expected);
});
