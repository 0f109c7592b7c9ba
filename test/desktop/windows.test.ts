import { expect, test } from "vitest";
import { launch } from "../page/editors.ts";
import { connect } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { MAIN, ORDINARY, presentation } from "./presentation.ts";

const SCREEN = { DISPLAY_WIDTH: "1000", DISPLAY_HEIGHT: "700" };
const FRAMED_MAIN = { maximised: false, decorated: true, layer: "BELOW" };

const expecter = (expect, container) => (title, wanted) =>
  expect.poll(() => presentation(container, `--name ^${title}$`)).toEqual(wanted);

/** Does what each line written to /tmp/orders says, as a player would by itself. */
const PLAYER = `
import gi, os
gi.require_version("Gtk", "3.0")
from gi.repository import GLib, Gtk
window = Gtk.Window(title="Player", default_width=500, default_height=400)
def shrink():
    window.unmaximize()
    window.resize(320, 240)
    return True
def obey(descriptor, _):
    exec(os.read(descriptor, 999))
    return True
os.mkfifo("/tmp/orders")
GLib.io_add_watch(os.open("/tmp/orders", os.O_RDWR), 0, GLib.IO_IN, obey)
window.show_all()
Gtk.main()`;

test.concurrent.for([
  ["by default", {}],
  ["with a selection", { "/etc/openbox/main-window-selection.xml": "<Title>Player</Title>" }],
])("a main window that shrinks is made whole again, or gets a frame, %s", async ([, files], { expect }) => {
  const container = await readyContainer({
    app: "exec python3 /player.py",
    env: SCREEN,
    files: { "/player.py": PLAYER, ...files },
  });
  const becomes = expecter(expect, container);
  const order = (line) => container.sh(`echo '${line}' >/tmp/orders`, { user: "app" });
  await becomes("Player", MAIN);
  const id = await container.sh("xdotool search --onlyvisible --name ^Player$");
  await container.sh(`xprop -spy -id ${id} _NET_WM_STATE >/tmp/states 2>&1 </dev/null &`);
  await container.until("grep MAXIMIZED /tmp/states");
  await order("shrink()");
  await container.until("grep -v MAXIMIZED /tmp/states");
  await becomes("Player", MAIN);

  await order("window.set_size_request(400, 300); window.set_resizable(False)");
  await becomes("Player", FRAMED_MAIN);
  await order("window.set_resizable(True)");
  await becomes("Player", MAIN);

  await order("GLib.timeout_add(50, shrink)");
  await becomes("Player", FRAMED_MAIN);
});

test.concurrent("a main window that shrinks some time after it is unmaximised is made whole", async ({ expect }) => {
  const files = { "/player.py": PLAYER.replace("500, default_height=400", "1000, default_height=700") };
  const container = await readyContainer({ app: "exec python3 /player.py", env: SCREEN, files });
  const becomes = expecter(expect, container);
  await becomes("Player", MAIN);
  await container.sh("echo 'window.unmaximize()' >/tmp/orders", { user: "app" });
  await becomes("Player", { ...MAIN, maximised: false });
  // This changes none of its properties.
  await container.sh("xdotool search --onlyvisible --name ^Player$ windowsize 320 240");
  await becomes("Player", MAIN);
});

test.concurrent("further windows get frames, and the main one need not be the first", async ({ expect }) => {
  const container = await readyContainer({ app: "exec xterm -T tip -geometry 30x5", env: SCREEN });
  const becomes = expecter(expect, container);
  await becomes("tip", MAIN);
  await launch(container, "xterm -T first");
  await becomes("first", MAIN);
  await becomes("tip", ORDINARY);

  await launch(container, "xterm -T second");
  await launch(container, "xterm -T third -geometry 130x45+0+0");
  await becomes("second", ORDINARY);
  await becomes("third", ORDINARY);
  await becomes("first", MAIN);

  // By its frame, the third is moved and closed.
  const corner = async () => {
    const info = await container.sh("xwininfo -name third");
    return [...info.matchAll(/Absolute upper-left .: +(\d+)/g)].map((match) => Number(match[1]));
  };
  await container.sh("xdotool search --name ^third$ windowactivate --sync");
  const [x, y] = await corner();
  await container.sh(`xdotool mousemove ${x + 99} ${y - 12} mousedown 1`);
  await container.until(
    `xdotool mousemove_relative 5 0; xwininfo -name third | grep 'Absolute upper-left X' | grep -vw ${x}`,
  );
  await container.sh("xdotool mouseup 1");
  const width = Number(await container.sh("xwininfo -name third | awk '/Width:/ { print $2 }'"));
  const [left, top] = await corner();
  await container.sh(`xdotool mousemove ${left + width - 16} ${top - 14} click 1`);
  await container.until("! xdotool search --name ^third$");

  await container.sh("wmctrl -c first");
  await becomes("second", MAIN);
  await becomes("tip", ORDINARY);
});

test.concurrent("every window that a selection matches is a main window", async ({ expect }) => {
  const container = await readyContainer({
    app: "xterm -T one & xterm -T two & exec xlogo",
    files: { "/etc/openbox/main-window-selection.xml": "<Class>XTerm</Class>" },
  });
  const becomes = expecter(expect, container);
  await becomes("xlogo", ORDINARY);
  // Once a window has been put right, the others have been seen too.
  for (const title of ["one", "two"]) {
    await becomes(title, MAIN);
    await container.sh(`wmctrl -r ${title} -b remove,maximized_vert,maximized_horz`);
    await becomes(title, MAIN);
  }
  await becomes("one", MAIN);
});

test("a main window in a frame stays in the middle when the screen is resized", async () => {
  const container = await readyContainer({
    app: "exec python3 /player.py",
    env: SCREEN,
    files: { "/player.py": PLAYER.replace('title="Player"', 'title="Player", resizable=False') },
  });
  await expecter(expect, container)("Player", FRAMED_MAIN);
  await connect(container.url, { viewport: { width: 1400, height: 900 } });
  const middle =
    "eval $(xdotool search --onlyvisible --name ^Player$ getwindowgeometry --shell); echo $((X + WIDTH / 2))";
  await expect.poll(async () => Number(await container.sh(middle))).toBeCloseTo(700, -1);
});
