import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { errorMessage } from "@baseimage-gui/errors";
import { type MessageBus, sessionBus } from "dbus-native";

/** `docker exec` does not pass the variable. */
export const busAddress = process.env.DBUS_SESSION_BUS_ADDRESS || "unix:path=/tmp/dbus.base";

const [FIRST_RETRY_MS, LONGEST_RETRY_MS] = [20, 1000];
const MESSAGE_LIMIT = 16 * 1024 * 1024;

/** Sets a service up on a new connection. `ended` is aborted with that connection. */
export type BusService = (bus: MessageBus, ended: AbortSignal) => Promise<void>;

/** Resolves or rejects when the connection has ended. */
async function serveOneConnection(service: BusService, onServing: () => void): Promise<void> {
  // With `direct`, the greeting is left to us. The library's own throws, past any handler, if the bus does not answer.
  const bus = sessionBus({ busAddress, direct: true, authMethods: ["EXTERNAL"], maxMessageSize: MESSAGE_LIMIT });
  bus.connection.on("error", () => {}).on("handlerError", (error) => console.error(errorMessage(error)));
  const ended = new AbortController();
  const start = async (): Promise<void> => {
    bus.name = await bus.invokeDbus<string>({ member: "Hello" });
    await service(bus, ended.signal);
    onServing();
  };
  try {
    await Promise.all([once(bus.connection.stream, "close"), start()]);
  } finally {
    ended.abort();
    bus.connection.stream.destroy();
  }
}

/**
 * Keeps a service on the session bus, which may start later than we do, or start again. Resolves with true once it is
 * there, or with false after `patienceMs`.
 */
export function stayOnBus(service: BusService, patienceMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    setTimeout(resolve, patienceMs, false);
    void (async (): Promise<never> => {
      for (let pause = FIRST_RETRY_MS; ; pause = Math.min(2 * pause, LONGEST_RETRY_MS)) {
        await serveOneConnection(service, () => {
          pause = FIRST_RETRY_MS;
          resolve(true);
        }).catch(() => {});
        await delay(pause);
      }
    })();
  });
}
