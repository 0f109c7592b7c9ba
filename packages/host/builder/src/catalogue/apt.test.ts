import fc from "fast-check";
import { expect, test } from "vitest";
import { parseStanza } from "./apt.ts";
import { findLibraries } from "./apt-libraries.ts";

test("relations keep their names and alternatives, however they are qualified and folded", () => {
  const name = fc.stringMatching(/^[a-z][a-z0-9+.-]{1,12}$/);
  const groups = fc.array(fc.array(name, { minLength: 1, maxLength: 3 }), { maxLength: 5 });
  const holds = (recommends, suffix, comma) => {
    const field = recommends.map((group) => group.map((each) => `${each}${suffix}`).join(" | ")).join(comma);
    expect(parseStanza(`Package: a\nRecommends: ${field}\nDescription: b, c\n d`).recommends).toEqual(recommends);
  };
  fc.assert(
    fc.property(groups, fc.constantFrom("", ":any", " (>= 1:2.0)", "(= 1)"), fc.constantFrom(",", ",\n "), holds),
  );
});

test("a library is in the package that has it, whatever the names promise", async () => {
  const files = {
    libxtst6: ["libXtst.so.6"],
    "libglib2.0-0t64": ["libgobject-2.0.so.0"],
    "libjpeg62-turbo": ["libjpeg.so.62"],
    zlib1g: ["libz.so.1"],
    libink1: ["libink.so.2"],
    libhelper0: ["libodd.so.0"],
    "far-away": ["libelse.so.3"],
    "libcommons-io-java": ["commons-io.jar"],
  };
  const list = async (names) => names.flatMap((name) => files[name].map((library) => [library, name]));
  const archive = {
    names: new Set(Object.keys(files)),
    plan: async (names) => (names.includes("libxtst6") ? [{ name: "libhelper0", megabytes: 1 }] : []),
    list,
    searchIndex: () => list(["far-away"]),
  };
  const others = Object.entries(files).filter(([name]) => name !== "libink1");
  const required = ["libink.so.1", ...others.map(([, [library]]) => library)];
  const found = await findLibraries({ required, optional: [], planned: [] }, archive);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(others.map(([name, [library]]) => [library, name])));
});
