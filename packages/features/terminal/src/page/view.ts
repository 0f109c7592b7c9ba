import { t } from "@baseimage-gui/page";
import { FitAddon } from "@xterm/addon-fit";
import { Unicode11Addon } from "@xterm/addon-unicode11";
import { Terminal } from "@xterm/xterm";
import { MOST_COLUMNS, MOST_ROWS } from "../protocol.ts";

const PIECE_BYTES = 64 * 1024;

Terminal.strings.promptLabel = t("Terminal");

export interface TerminalView {
  close(): void;
}

/** Shows in `element` the shell at the other end of a socket that has just been made. */
export function showTerminal(element: HTMLElement, socket: WebSocket): TerminalView {
  const { fontFamily, color, backgroundColor } = getComputedStyle(element);
  const terminal = new Terminal({
    fontFamily,
    fontSize: 14,
    // A row clips its text, and some fonts draw underscores and accents beyond the height that they state.
    lineHeight: 1.15,
    theme: { foreground: color, background: backgroundColor },
    cursorBlink: true,
    scrollback: 5000,
    allowProposedApi: true,
  });
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  // With the default tables, an emoji takes one cell here and two for the shell.
  terminal.loadAddon(new Unicode11Addon());
  terminal.unicode.activeVersion = "11";
  terminal.open(element);
  terminal.focus();

  const early: (string | Uint8Array<ArrayBuffer>)[] = [];
  const send = (message: string | Uint8Array<ArrayBuffer>): void => {
    if (socket.readyState === WebSocket.OPEN) socket.send(message);
    else if (socket.readyState === WebSocket.CONNECTING) early.push(message);
  };
  const type = (bytes: Uint8Array<ArrayBuffer>): void => {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) send(bytes.subarray(at, at + PIECE_BYTES));
  };
  terminal.onData((text) => type(new TextEncoder().encode(text)));
  terminal.onBinary((text) => type(Uint8Array.from(text, (byte) => byte.charCodeAt(0))));
  terminal.onResize(({ cols, rows }) => send(`resize:${Math.min(cols, MOST_COLUMNS)},${Math.min(rows, MOST_ROWS)}`));
  // Ctrl+Shift+C copies, as in desktop terminals. The browser makes a paste of Ctrl+Shift+V by itself.
  terminal.attachCustomKeyEventHandler((event) => {
    if (event.type !== "keydown" || !event.ctrlKey || !event.shiftKey || event.code !== "KeyC") return true;
    event.preventDefault();
    document.execCommand("copy");
    return false;
  });

  send("shown:0");
  socket.addEventListener("open", () => early.splice(0).forEach(send));
  socket.addEventListener("message", ({ data }: MessageEvent<ArrayBuffer>) =>
    terminal.write(new Uint8Array(data), () => send(`shown:${data.byteLength}`)),
  );
  const observer = new ResizeObserver(() => fit.fit());
  observer.observe(element);

  return {
    close() {
      observer.disconnect();
      socket.close(1000);
      terminal.dispose();
    },
  };
}
