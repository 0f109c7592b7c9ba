import { once } from "node:events";
import { createServer } from "node:net";
import { FILM_IMAGE, FILM_PACKAGES } from "../pictures/film.ts";
import { createContainer, script } from "../support/container.ts";
import { buildWithPackages } from "../support/images.ts";

export const image = FILM_IMAGE;
export const buildBenchImage = () => buildWithPackages(FILM_PACKAGES, image);

/** xterm starts its program only once its window is mapped. */
export const XTERM = `exec xterm -wf -bg '#204060' -e sh -c 'echo window shown >/proc/$PPID/fd/1; exec cat'`;

// As quick as a script can be: it waits for each program's own word that it is ready.
const FLOOR = `export DISPLAY=:0 HOME=/tmp
rm -f /tmp/ready /tmp/.X11-unix/X0; mkfifo /tmp/ready
Xtigervnc :0 -geometry 1920x1080 -depth 24 -SecurityTypes None -rfbport "$VNC_LISTENING_PORT" $LOCAL -nolisten local -displayfd 3 3>/tmp/ready 2>/dev/null &
read -r _ </tmp/ready
openbox --config-file /maximise.xml --startup "sh -c 'echo >/tmp/ready'" 2>/dev/null &
read -r _ </tmp/ready
# Openbox can overlook a window that is mapped this early, until its next event.
(for _ in 1 2 3; do sleep 1; echo a:b | /opt/base/bin/xrdb -nocpp -merge; done) &
trap exit TERM
/startapp.sh &
wait $!`;

const MAXIMISE = `<openbox_config xmlns="http://openbox.org/3.4/rc"><applications>
<application type="normal"><decor>no</decor><maximized>true</maximized></application></applications></openbox_config>`;

const COMMANDS = {
  ours: ["/init"],
  floor: ["/floor"],
  usual: [
    "sh",
    "-c",
    'websockify --web /usr/share/novnc "127.0.0.1:$WEB_LISTENING_PORT" "127.0.0.1:$VNC_LISTENING_PORT" 2>/dev/null & exec /floor',
  ],
  bare: ["sh", "-c", "trap exit TERM; echo window shown; sleep infinity & wait"],
};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export function createStack(name, { app = XTERM, env, files: own, ...more } = {}) {
  const files = { "/floor": script(FLOOR), "/maximise.xml": MAXIMISE, ...own };
  return createContainer({
    image,
    app,
    env,
    files,
    command: COMMANDS[name],
    config: { Healthcheck: { Test: ["NONE"] } },
    ...more,
  });
}

/** On the host's loopback, so that the engine's own port proxy is not part of what is measured. */
export async function startOnLoopback(name, { env, ...options } = {}) {
  const [web, vnc] = [await freePort(), await freePort()];
  const ports = {
    WEB_LISTENING_PORT: web,
    VNC_LISTENING_PORT: vnc,
    WEB_LOCALHOST_ONLY: 1,
    VNC_LOCALHOST_ONLY: 1,
    LOCAL: "-localhost",
    // The X server then keeps an open VNC port, to compare the relay with.
    XVNC_SERVER_CUSTOM_PARAMS: "-localhost",
  };
  const container = await createStack(name, { ...options, env: { ...ports, ...env }, host: { NetworkMode: "host" } });
  await (await container.start()).waitForLog("window shown");
  if (name !== "floor") await container.until(`nc -z 127.0.0.1 ${web}`);
  container.ports = { "5800/tcp": [{ HostPort: web }], "5900/tcp": [{ HostPort: vnc }] };
  return container;
}

/** Throws unless a window fills the screen, as it must for two stacks to be showing the same. */
export function checkWindow(container) {
  const display = "DISPLAY=:$(ls /tmp/.X11-unix | tr -d X)";
  return container.until(`${display} xwininfo -root -tree | grep -E '"(XTerm|ffplay)"\\) +19..x10..\\+'`);
}

/** The container's anonymous memory in MB, and its processor time in ms, from its control group. */
export async function usage(container) {
  const { memory_stats: memory, cpu_stats: cpu } = await container.handle.stats({ stream: false, "one-shot": true });
  return {
    memory: (memory.stats.anon ?? memory.stats.total_rss) / 1e6,
    cpu: cpu.cpu_usage.total_usage / 1e6,
    at: performance.now(),
  };
}

/** In percent of one core. */
export const load = (before, after) => (100 * (after.cpu - before.cpu)) / (after.at - before.at);

const MEMORY_BY_PROCESS = `for folder in /proc/[0-9]*; do
  awk '/^Name:/ { name = $2 } /^RssAnon:/ && $2 > 300 { printf "%s %.1f, ", name, $2 * 1024 / 1e6 }' $folder/status
done 2>/dev/null; true`;

export const memoryByProcess = async (container) => `MB by process: ${await container.sh(MEMORY_BY_PROCESS)}`;
