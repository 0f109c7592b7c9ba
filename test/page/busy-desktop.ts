// A desktop with every feature that shows something in the page, and the means to make them all show it.
import { ACCOUNT, LOGIN } from "../access/clients.ts";
import { MICROPHONE, RECORD } from "../local/voice.ts";
import { readyContainer } from "../support/container.ts";
import { button, reaches } from "./pages.ts";

const TOKEN = "0123456789abcdef-token";
const AS_APP = { user: "app", env: { DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base" } };

export async function startBusyDesktop({ env, ...options } = {}) {
  const container = await readyContainer({
    env: {
      ...{ ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, ...MICROPHONE, WEB_API: 1, WEB_API_TOKEN: TOKEN },
      ...{ WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_PRINT: 1, APP_NAME: "Notes" },
      ...{ WEB_NOTIFICATION: 1, WEB_TRUSTED_PROXIES: "192.0.2.1", ...env },
    },
    ...options,
  });
  await container.until("xdotool getactivewindow");
  return Object.assign(container, {
    asApp: (command) => container.sh(command, AS_APP),
    record: () => container.asApp(`pgrep -x parec || ${RECORD} >/dev/null 2>&1 </dev/null &`),
    /** So many print jobs, links and notifications. */
    sendCards: (count) =>
      container.asApp(`for n in $(seq ${count}); do
        echo text | lp -h /tmp/.print.sock -t "Letter $n"
        xdg-open "https://example.invalid/page/$n"
        /usr/bin/notify-send -u critical "Reminder $n" "The report is due."
      done`),
    /** An agent's call. It resolves with the status. */
    async act() {
      const headers = { authorization: `Bearer ${TOKEN}`, "content-type": "application/json" };
      const body = JSON.stringify({ x: 5, y: 5 });
      return (await fetch(`${container.url}api/move`, { method: "POST", headers, body })).status;
    },
  });
}

/** `say` translates. The panel is then open, and has the focus. */
export async function logIn(page, say = String) {
  await page.getByLabel(say("Username")).fill(ACCOUNT.WEB_AUTHENTICATION_USERNAME);
  await page.getByLabel(say("Password")).fill(ACCOUNT.WEB_AUTHENTICATION_PASSWORD);
  await button(page, say("Log in")).click();
  await reaches(page, "connected");
  await showPanel(page);
}

export async function showPanel(page) {
  await page.keyboard.press("Control+Alt+Shift+M");
  await page.locator(".panel:focus").waitFor();
}

export async function useTool(page, name) {
  await showPanel(page);
  await button(page, name).click();
  await page.getByRole("dialog", { name }).waitFor();
}

/** Lets the test cut the screen's connection, and keep it down. For `prepare`. */
export async function addCable(page) {
  let [isDown, blocksSockets, socket] = [false, false];
  await page.routeWebSocket(/websockify\?/, (route) => {
    socket = route;
    if (isDown || blocksSockets) route.close();
    else route.connectToServer();
  });
  await page.route("**/webdata.json", (route) => (isDown ? route.abort() : route.fallback()));
  page.cable = {
    async cut() {
      isDown = true;
      await socket.close();
      await reaches(page, "reconnecting");
    },
    async mend({ withoutSockets = false } = {}) {
      [isDown, blocksSockets] = [false, withoutSockets];
      await page.evaluate(() => dispatchEvent(new Event("online")));
    },
  };
}
