import fc from "fast-check";
import { expect, test } from "vitest";
import { gtkBookmarks } from "./gtk.ts";
import { NO_RECORD, planPlaces } from "./plan.ts";
import { qtShortcuts } from "./qt.ts";

const qt = qtShortcuts("/config");
const bytes = (text) => Buffer.from(text).toString("latin1");
const letter = fc.constantFrom(..."ab ,;%#\"\\='@[é日😀\n", "%20");
const folder = fc.string({ unit: letter, minLength: 1 }).map((name) => `/mnt/${name}`);

test.each([
  ["GTK", gtkBookmarks, "file:///config/My%20Work Büro\nsftp://nas/x\n\nfile:///storage/\n"],
  ["GTK with CRLF", gtkBookmarks, "file:///a Mine\r\n"],
  [
    "Qt",
    qt,
    '[Other]\nshortcuts=x\n\n[FileDialog]\n; mine\nshortcuts=file:, "file:///a,b", file:///voilà\nsidebarWidth=9\nviewMode=List\n',
  ],
  ["Qt with CRLF", qt, "\uFEFF[FileDialog]\r\nshortcuts=@Invalid()\r\nsidebarWidth=9\r\nviewMode=List\r\n[Z]\r\n"],
])("%s: any folder is found again, and taking it out leaves the user's bytes", (_, format, saved) => {
  const text = bytes(saved);
  fc.assert(
    fc.property(fc.uniqueArray(folder, { minLength: 1 }), (folders) => {
      const changed = format.change(text, { add: folders, remove: [] });
      expect(format.read(changed)).toEqual([...format.read(text), ...folders]);
      expect(format.change(changed, { add: [], remove: folders })).toBe(text);
    }),
    { seed: 1 },
  );
});

test("Qt's own spellings are understood, and a file without a list gets one", () => {
  const saved = bytes('[FileDialog]\nshortcuts=file:, file:///Gr\\xf6\\xdf\\x65, "file:///a, b", file:///é 100%25');
  expect(qt.read(saved)).toEqual(["/Größe", "/a, b", "/é 100%"]);
  expect(qt.change("[FileDialog]\nviewMode=List\n[Z]\na=1", { add: ["/storage"], remove: [] })).toBe(
    "[FileDialog]\nshortcuts=file:, file:///config, file:///storage\nsidebarWidth=140\nviewMode=List\n[Z]\na=1\n",
  );
});

test("over any starts, the user's entries stay, one that the user removed stays away, and ours follow the mounts", () => {
  const some = fc.subarray(["/a", "/b", "/c", "/d"]);
  fc.assert(
    fc.property(some, fc.array(fc.tuple(some, some)), (own, starts) => {
      let [listed, record] = [own, NO_RECORD];
      const removed = new Set();
      for (const [mounted, unwanted] of starts) {
        const plan = planPlaces(mounted, listed, record);
        listed = [...listed.filter((each) => !plan.remove.includes(each)), ...plan.add];
        record = plan.record;
        expect(listed.toSorted()).toEqual(
          [...new Set([...own, ...mounted])].filter((each) => !removed.has(each)).sort(),
        );
        for (const each of unwanted) if (mounted.includes(each)) removed.add(each);
        listed = listed.filter((each) => !removed.has(each));
      }
    }),
    { seed: 1 },
  );
});
