import { expect, test } from "vitest";
import { MAIN, presentation } from "../desktop/presentation.ts";
import { readyContainer } from "../support/container.ts";
import { button, connect, expectAccessible, openPanel } from "./pages.ts";

const ICONS = {
  XEmbed: `
icon = Gtk.StatusIcon.new_from_icon_name("org.xfce.mousepad")
icon.connect("activate", lambda *_: window.present())
icon.connect("popup-menu", lambda *_: print("menu asked for", flush=True))`,
  StatusNotifier: `
gi.require_version("AyatanaAppIndicator3", "0.1")
from gi.repository import AyatanaAppIndicator3 as Indicators
menu = Gtk.Menu()
for label, action in [("<b>_Say</b> zoë", lambda _: print("entry chosen", flush=True)), ("_Show", lambda _: window.present())]:
    entry = Gtk.MenuItem.new_with_mnemonic(label)
    entry.connect("activate", action)
    menu.append(entry)
menu.show_all()
icon = Indicators.Indicator.new("hider", "org.xfce.mousepad", Indicators.IndicatorCategory.APPLICATION_STATUS)
icon.set_status(Indicators.IndicatorStatus.ACTIVE)
icon.set_menu(menu)`,
  "Absent-minded": `
from gi.repository import Gio
seen = []
def appeared(*_):
    print("the watcher has come back" if seen else "the watcher is there", flush=True)
    seen.append(1)
Gio.bus_watch_name(Gio.BusType.SESSION, "org.kde.StatusNotifierWatcher", 0, appeared, None)`,
};

ICONS.Both = `${ICONS.StatusNotifier}
embedded = Gtk.StatusIcon.new_from_icon_name("org.xfce.mousepad")`;

function hider(kind, env = {}) {
  const program = `
import gi
gi.require_version("Gtk", "3.0")
from gi.repository import Gtk
window = Gtk.Window(title="Hider")
window.connect("delete-event", lambda *_: window.hide() or True)
window.show_all()
${ICONS[kind]}
Gtk.main()`;
  const files = { "/hider.py": program };
  return readyContainer({ app: "exec python3 /hider.py", env: { APP_NAME: "Hider", ...env }, files });
}

async function expectShown(container) {
  await expect.poll(() => presentation(container, "--name ^Hider$")).toEqual(MAIN);
}

async function hide(container) {
  await expectShown(container);
  await container.sh("wmctrl -c Hider");
  await container.until("! xdotool search --onlyvisible --name ^Hider$");
}

test.for(["XEmbed", "StatusNotifier"])("an application that hides behind a %s icon is brought back", async (kind) => {
  const container = await hider(kind);
  await hide(container);
  const page = await connect(container.url);
  await page.getByText("Hider is hidden in the tray").waitFor();
  await expectAccessible(page, `tray-${kind}`);
  await button(page, "Show Hider").click();
  await expectShown(container);

  await openPanel(page);
  await button(page, "Menu of Hider").click();
  if (kind === "StatusNotifier") {
    await button(page, "Show").waitFor();
    await expectAccessible(page, "tray-menu");
    await button(page, "<b>Say</b> zoë").click();
  }
  await container.waitForLog(kind === "XEmbed" ? "menu asked for" : "entry chosen");

  // As in a VNC client, which has only the tray on the screen.
  await hide(container);
  await container.sh("xdotool mousemove 40 60 click 1");
  await expectShown(container);

  await container.sh("svc restart web");
  await hide(container);
  await button(page, "Show Hider").click();
  await expectShown(container);
});

test("an icon that is in the tray in both kinds is offered once", async () => {
  const container = await hider("Both");
  await hide(container);
  await container.until("xwininfo -root -tree | grep 'hider.py.* 32x32+8+8'");
  const page = await connect(container.url);
  await button(page, "Show Hider").click();
  await expectShown(container);
});

test("without a tray, the empty screen says why, also to a viewer who comes later", async () => {
  const container = await hider("StatusNotifier", { SYSTEM_TRAY: "0" });
  const first = await connect(container.url);
  await expectShown(container);
  await first.getByText("Starting Hider").waitFor({ state: "detached" });
  await hide(container);
  for (const page of [first, await connect(container.url)]) {
    await page.getByText("Hider has no open window, but is still running.").waitFor();
  }
});

test("an application that shows no window is not said to be starting for ever", async () => {
  const container = await readyContainer({ env: { APP_NAME: "Shy" } });
  const page = await connect(container.url);
  await page.getByText("Shy is running, but has not opened a window yet.").waitFor({ timeout: 60_000 });
});

test("an icon that has missed the tray is called when the window hides", async () => {
  const container = await hider("Absent-minded");
  await container.waitForLog("the watcher is there");
  await hide(container);
  await container.waitForLog("the watcher has come back");
});
