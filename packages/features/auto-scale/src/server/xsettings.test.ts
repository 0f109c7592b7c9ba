import fc from "fast-check";
import { expect, test } from "vitest";
import { dpiIn, encodeSettings, serialOf, settingsFor, withDpi } from "./xsettings.ts";

test("a setting has the bytes that the specification gives it", () => {
  expect(encodeSettings({ "Xft/DPI": 0x30000 }, 7).toString("hex")).toBe(
    ["00000000", "07000000", "01000000", "00000700", "5866742f", "44504900", "07000000", "00000300"].join(""),
  );
});

test("any names stay aligned, and the serial can be read back", () => {
  const settings = fc.dictionary(fc.stringMatching(/^[A-Z][A-Za-z/]{0,30}$/), fc.integer());
  fc.assert(
    fc.property(settings, fc.nat(), (values, serial) => {
      const property = encodeSettings(values, serial);
      expect([property.length % 4, serialOf(property)]).toEqual([0, serial]);
    }),
  );
});

test("text in GTK and in Qt is as large as the scale says", () => {
  fc.assert(
    fc.property(fc.double({ min: 1, max: 4, noNaN: true }), (scale) => {
      const settings = settingsFor(scale, 96);
      expect((settings["Gdk/WindowScalingFactor"] * settings["Gdk/UnscaledDPI"]) / 1024 / 96).toBeCloseTo(scale, 1);
      expect(settings["Xft/DPI"] / 1024 / 96).toBeCloseTo(scale, 1);
    }),
  );
});

test("Xft.dpi is replaced, and all other resources stay", () => {
  const line = fc.constantFrom("Xft.dpi:\t120", "Xft.rgba:\trgb", "XTerm*font:\tfixed", "Xcursor.size:\t32");
  fc.assert(
    fc.property(fc.uniqueArray(line), fc.integer({ min: 96, max: 384 }), (lines, dpi) => {
      const text = withDpi(withDpi(lines.join("\n"), 144), dpi);
      expect(dpiIn(text)).toBe(dpi);
      expect(text.match(/^(Xft\.dpi|Xcursor\.size):/gm)).toHaveLength(2);
      expect(text.split("\n")).toEqual(expect.arrayContaining(lines.filter((each) => !each.startsWith("Xft.dpi"))));
    }),
  );
  expect(["", "Xft.dpi:\tlarge", "Xft.dpi:\t1e9"].map(dpiIn)).toEqual([96, 96, 96]);
});
