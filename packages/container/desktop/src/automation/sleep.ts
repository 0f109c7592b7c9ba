import { UNWATCHED, WATCHED } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import type { ServiceDefinition } from "@baseimage-gui/supervisor";

let isWatched = false;
let onChange = (): void => {};

function setWatched(value: boolean): void {
  if (value === isWatched) return;
  isWatched = value;
  onChange();
}

/** For the lines of the web server, through which every viewer comes while the application can sleep. */
export function takePresence(line: string): boolean {
  if (line !== WATCHED && line !== UNWATCHED) return false;
  setWatched(line === WATCHED);
  return true;
}

export const forgetViewers = (): void => setWatched(false);

/** For the application. */
export function followsViewers({ APP_START_ON_CONNECT, APP_IDLE_STOP }: Settings): Partial<ServiceDefinition> {
  return {
    startsStopped: APP_START_ON_CONNECT,
    manageSleep({ sleep, wake }) {
      let timer: NodeJS.Timeout | undefined;
      onChange = () => {
        clearTimeout(timer);
        if (isWatched) wake();
        else if (APP_IDLE_STOP > 0) timer = setTimeout(sleep, APP_IDLE_STOP * 1000, "is unwatched");
      };
      onChange();
    },
  };
}
