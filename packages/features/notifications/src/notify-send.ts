import { errorMessage, explain } from "@baseimage-gui/errors";
import { busAddress } from "@baseimage-gui/session-bus/connection";
import { sessionBus } from "dbus-native";
import { OBJECT, SERVICE } from "./names.ts";

const ANSWER_LIMIT_MS = 10_000;

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function failToSend(error: unknown): never {
  const what = `No notification service took the message (${errorMessage(error)}).`;
  const fix = "Start the container with WEB_NOTIFICATION=1, and run this as the application's user or root.";
  fail(`ERROR: ${explain({ what, consequence: "It is not shown.", fix })}`);
}

async function send(title: string, text: string): Promise<void> {
  const bus = sessionBus({ busAddress, authMethods: ["EXTERNAL"] });
  bus.connection.on("error", failToSend);
  const call = { destination: SERVICE, path: OBJECT, interface: SERVICE, member: "Notify", signature: "susssasa{sv}i" };
  await bus.invoke({ ...call, body: ["notify-send", 0, "", title, text, [], [], -1] }, { timeout: ANSWER_LIMIT_MS });
  process.exit(0);
}

const [title, text, ...more] = process.argv.slice(2);
if (title === undefined || text === undefined || more.length > 0) {
  fail(
    'usage: notify-send TITLE BODY\nFor options, install libnotify\'s own: "add-pkg libnotify-bin" (Alpine: libnotify).',
  );
}
send(title, text).catch(failToSend);
