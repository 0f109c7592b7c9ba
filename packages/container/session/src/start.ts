import { type DesktopOptions, desktop } from "./desktop.ts";

/** The bus starts long before we do. An image without one is not held up for longer. */
const BUS_WAIT_MS = 300;

/** Looks after the desktop from now on, for VNC clients too, and while no one is looking. */
export async function startSession(options: DesktopOptions & { hasDarkPortal: boolean }): Promise<void> {
  desktop.options = options;
  void desktop.start();
  if (!options.hasTray && !options.hasDarkPortal) return;
  const { stayOnBus } = await import("@baseimage-gui/session-bus/connection");
  const watcher = options.hasTray && (await import("@baseimage-gui/session-bus/status-notifier"));
  const portal = options.hasDarkPortal && (await import("@baseimage-gui/session-bus/settings-portal"));
  await Promise.all([
    watcher && stayOnBus(watcher.statusNotifierWatcher(desktop.trayItems), BUS_WAIT_MS),
    portal && stayOnBus(portal.darkSettingsPortal, BUS_WAIT_MS),
  ]);
}
