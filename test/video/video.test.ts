import { expect, test } from "vitest";
import { connect, overPlainHttp } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { becomesExact, ENCODER, played, plays, SPY } from "./watching.ts";

/** Waves stand in for a film here. `npm run test:video` has a real one, in real players. */
const WAVES = `
import gi, itertools, math, random
gi.require_versions({"Gtk": "3.0", "GdkPixbuf": "2.0"})
from gi.repository import GdkPixbuf, GLib, Gtk
def picture(turn):
    shade = lambda x, y: int(120 + 80 * math.sin(x / 30 + turn) * math.cos(y / 20 + turn)) + random.randrange(4)
    rgb = bytes(part for y in range(150) for x in range(200) for part in (shade(x, y), shade(y, x), 90))
    return GdkPixbuf.Pixbuf.new_from_bytes(GLib.Bytes(rgb), 0, False, 8, 200, 150, 600)
pictures, image, window = itertools.cycle([picture(turn) for turn in range(7)]), Gtk.Image(), Gtk.Window()
window.add(image)
window.show_all()
GLib.timeout_add(50, lambda: image.set_from_pixbuf(next(pictures)) or True)
Gtk.main()`;

test("what moves goes as video from a locked-down container, and is exact when it stops", async () => {
  const container = await readyContainer({
    app: "exec python3 /waves.py",
    files: { ...SPY, "/waves.py": WAVES },
    env: { DISPLAY_WIDTH: 800, DISPLAY_HEIGHT: 600, VNC_PASSWORD: "sesame" },
    user: "4321:4322",
    host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "noexec" }, CapDrop: ["ALL"], SecurityOpt: ["no-new-privileges"] },
  });
  const address = `${container.url}?resize=scale#password=sesame`;
  const [secure, plain, without] = await Promise.all(
    [address, overPlainHttp(address), `${address}&video=0`].map((url) => connect(url)),
  );
  const box = [300, 225, 200, 150];
  expect(await plays(secure)).toMatchObject({ by: "VideoFrame", box });
  expect(await plays(plain)).toMatchObject({ by: "HTMLVideoElement", box });
  expect(await played(without)).toEqual({ frames: 0 });

  await container.sh("pkill -STOP -f 'waves.p[y]'");
  for (const page of [secure, plain]) await becomesExact(page, container, box);
  await container.until(`! ${ENCODER}`);
  expect(container.log).not.toContain("encoder");
});
