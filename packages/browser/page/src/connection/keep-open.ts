import { isConnected } from "./state.ts";

const FIRST_WAIT_MS = 1000;
/** For a proxy that passes only the screen's socket. */
const LONGEST_WAIT_MS = 60_000;

/** Keeps a socket open for as long as the screen is connected, or until the returned function is called. */
export function keepOpen(open: () => WebSocket): () => void {
  let socket: WebSocket | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const connect = (wait: number): void => {
    let nextWait = wait;
    socket = open();
    socket.onopen = () => {
      nextWait = FIRST_WAIT_MS;
    };
    socket.onclose = () => {
      timer = setTimeout(connect, nextWait, Math.min(2 * nextWait, LONGEST_WAIT_MS));
    };
  };
  const disconnect = (): void => {
    clearTimeout(timer);
    if (socket) socket.onclose = null;
    socket?.close(1000);
  };

  const unsubscribe = isConnected.subscribe((connected) => (connected ? connect(FIRST_WAIT_MS) : disconnect()));
  return () => {
    unsubscribe();
    disconnect();
  };
}
