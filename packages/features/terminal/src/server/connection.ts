import { errorMessage } from "@baseimage-gui/errors";
import type { WebSocket } from "ws";
import { CLOSE_CODES } from "../protocol.ts";
import { parseControl } from "./control.ts";
import { Shell, type ShellOptions } from "./shell.ts";

/** Output waits beyond this, so that Ctrl-C in a flood shows at once. */
const UNSHOWN_LIMIT = 128 * 1024;
const INPUT_LIMIT = 4 * 1024 * 1024;

function connect(socket: WebSocket, shell: Shell): void {
  let unshown = 0;
  // A client that never says what it has shown is held back by the network alone.
  let reportsShown = false;
  const regulate = (): void => {
    const isBehind = Math.max(socket.bufferedAmount, reportsShown ? unshown : 0) > UNSHOWN_LIMIT;
    if (isBehind) shell.output.pause();
    else shell.output.resume();
  };

  shell.output.on("data", (bytes: Buffer) => {
    unshown += bytes.length;
    socket.send(bytes, regulate);
    regulate();
  });
  socket.on("message", (data: Buffer, isBinary) => {
    if (isBinary) {
      if (shell.backlog + data.length > INPUT_LIMIT)
        socket.close(CLOSE_CODES.tooMuchInput, "Over 4 MiB of input is waiting to be read.");
      else shell.write(data);
      return;
    }
    const control = parseControl(data.toString());
    if (control?.type === "resize") shell.resize(control.columns, control.rows);
    if (control?.type === "shown") {
      reportsShown = true;
      unshown = Math.max(0, unshown - control.bytes);
      regulate();
    }
  });
  socket.on("close", () => void shell.close());
  void shell.ended.then(() => socket.close(CLOSE_CODES.exited));
}

/** Binary messages carry bytes both ways. The shell's exit closes the socket, and the socket's end closes the shell. */
export function serveTerminal(socket: WebSocket, options: ShellOptions): void {
  try {
    connect(socket, new Shell(options));
  } catch (error) {
    console.error(`A terminal could not be opened: ${errorMessage(error)}`);
    socket.close(CLOSE_CODES.notStarted, "The shell could not be started. The container's log says why.");
  }
}
