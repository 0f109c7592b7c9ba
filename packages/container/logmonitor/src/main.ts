import { setTimeout as delay } from "node:timers/promises";
import { parseArgs } from "node:util";
import { errorMessage, explain } from "@baseimage-gui/errors";
import { DEFAULT_ROOT, readConfiguration, type Source } from "./configuration.ts";
import { notifier } from "./notifier.ts";
import { followLog, type Reader, watchStatus } from "./readers.ts";

const USAGE = `usage: logmonitor [-c|--configdir DIR] [-d|--debug]

Watches the files that DIR/notifications.d names (default: ${DEFAULT_ROOT}).`;

const PERIOD_MS = { log: 1000, status: 5000 };

async function monitor(
  { path, kind }: Source,
  read: Reader,
  listeners: ((line: string) => Promise<void>)[],
): Promise<never> {
  let lastObstacle = "";
  for (; ; await delay(PERIOD_MS[kind])) {
    try {
      for (const line of read()) for (const listener of listeners) await listener(line);
      lastObstacle = "";
    } catch (error) {
      const what = `${path} cannot be read (${errorMessage(error)}).`;
      const fix = `Make it readable for user ${process.getuid?.()}.`;
      if (what !== lastObstacle)
        console.log(`WARNING: ${explain({ what, consequence: "The monitor keeps trying.", fix })}`);
      lastObstacle = what;
    }
  }
}

try {
  const { values } = parseArgs({
    options: {
      configdir: { type: "string", short: "c", default: DEFAULT_ROOT },
      debug: { type: "boolean", short: "d" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    process.exit(1);
  }
  process.title = "logmonitor";
  const debug = values.debug ? console.log : () => {};
  const notifications = readConfiguration(values.configdir).map((notification) => ({
    ...notification,
    listener: notifier(notification, debug),
  }));
  const sources = new Map(
    notifications.flatMap((notification) => notification.sources).map((source) => [source.path, source]),
  );
  // Every log's end is found before the first announcement, which lets the services that write them start.
  const readers = [...sources.values()].map((source) => ({
    source,
    read: (source.kind === "log" ? followLog : watchStatus)(source.path),
  }));
  for (const { source, read } of readers) {
    console.log(`Monitoring ${source.kind} file: ${source.path}`);
    const interested = notifications.filter((notification) =>
      notification.sources.some(({ path }) => path === source.path),
    );
    void monitor(
      source,
      read,
      interested.map(({ listener }) => listener),
    );
  }
} catch (error) {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
}
