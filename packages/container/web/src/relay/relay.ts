import { setMaxListeners } from "node:events";
import type { Socket } from "node:net";
import { CLOSE_DISPLACED } from "@baseimage-gui/protocol";
import { BufferedWire, type Wire } from "@baseimage-gui/rfb";
import type { Hold } from "../access/visitor.ts";
import { counters } from "../monitoring/activity.ts";
import { Closure, type Transport } from "./transports.ts";
import { connectPatiently } from "./vnc-socket.ts";

const BUFFER_BYTES = 1024 * 1024;
const MOST_MESSAGES_A_WRITE = 4096;

/** What takes over after the handshake. */
export interface Listener {
  fromViewer(bytes: Buffer): void;
  /** Calls `forward` at once with what the viewer is to get of them, if anything. */
  fromServer(bytes: Buffer, forward: (bytes: Buffer) => void): void;
}

/**
 * Passes bytes between a viewer and the VNC server, never reading faster than the other side takes them.
 * The screen goes through one buffer, which is not read into again until the kernel has taken its content.
 */
export class Relay {
  readonly transport: Transport;
  /** The viewer's side, for the handshake. */
  readonly wire = new BufferedWire((bytes) => this.transport.send(bytes));
  readonly #serverWire = new BufferedWire((bytes) => this.#server?.write(bytes));
  readonly #serverPath: string;
  readonly #hold: Hold;
  readonly #end = new AbortController();
  readonly ended = this.#end.signal;
  readonly #input: Buffer[] = [];
  #isFlushDue = false;
  /** Quicker to ask than `ended`. */
  #isOver = false;
  #server: Socket | undefined;
  #listener: Listener | undefined;
  #hangUp = Closure.normal;
  #wasDisplaced = async (): Promise<boolean> => false;

  constructor(transport: Transport, serverPath: string, hold: Hold) {
    this.transport = transport;
    this.#serverPath = serverPath;
    this.#hold = hold;
    setMaxListeners(0, this.ended);
    transport.listen((bytes) => {
      counters.bytesFromViewers += bytes.length;
      if (!this.#listener) return this.wire.receive(bytes);
      if (this.#isOver) return;
      this.#isFlushDue = true;
      this.#listener.fromViewer(bytes);
      this.#flush();
    });
    void transport.closed.then(() => this.#finish());
  }

  readonly connectServer = async (): Promise<Wire> => {
    const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
    const server = await connectPatiently({
      path: this.#serverPath,
      onread: { buffer, callback: (length) => this.#fromServer(buffer.subarray(0, length)) },
    });
    this.#server = server;
    server.on("drain", () => {
      this.#hold("input", 0);
      this.transport.setReading(true);
    });
    server.on("error", () => {
      // A server that hangs up with input unread resets the connection.
      if (this.#listener) this.#hangUp = Closure.failure;
      else this.close(Closure.failure, "The VNC server is not available.");
    });
    server.on("close", () => {
      this.#serverWire.end();
      // During the handshake, the viewer may still have to be told why.
      if (this.#listener && !this.#isOver)
        void this.#wasDisplaced().then((was) => this.close(was ? CLOSE_DISPLACED : this.#hangUp));
    });
    if (this.ended.aborted) server.destroy();
    return this.#serverWire;
  };

  /**
   * Ends the handshake, and hands over what the viewer has sent ahead. Returns false if either side has left.
   * `wasDisplaced` is asked when the server hangs up, and must not reject.
   */
  open(listener: Listener, wasDisplaced = this.#wasDisplaced): boolean {
    const early = this.#serverWire.takeRest() && this.wire.takeRest();
    if (!early) return false;
    this.#listener = listener;
    this.#wasDisplaced = wasDisplaced;
    listener.fromViewer(early);
    return true;
  }

  /** All of one turn goes in one write. */
  readonly toServer = (bytes: Buffer): void => {
    if (!this.#isFlushDue) queueMicrotask(() => this.#flush());
    this.#isFlushDue = true;
    if (this.#input.push(bytes) === MOST_MESSAGES_A_WRITE) this.#flush();
  };

  toViewer(bytes: Buffer, onSent: () => void): void {
    counters.bytesToViewers += bytes.length;
    this.transport.send(bytes, onSent);
  }

  close(code = Closure.normal, reason?: string): void {
    if (this.ended.aborted) return;
    this.transport.setReading(true);
    this.transport.close(code, reason);
    this.#finish();
  }

  #flush(): void {
    this.#isFlushDue = false;
    const [server, parts] = [this.#server, this.#input.splice(0)];
    const bytes = parts.length > 1 ? Buffer.concat(parts) : parts[0];
    if (!server?.writable || !bytes || server.write(bytes)) return;
    this.transport.setReading(false);
    this.#hold("input", server.writableLength);
  }

  #finish(): void {
    this.#isOver = true;
    this.wire.end();
    this.#server?.destroy();
    this.#end.abort();
  }

  #fromServer(bytes: Buffer): boolean {
    if (!this.#listener) this.#serverWire.receive(bytes);
    if (!this.#listener || this.#isOver) return true;
    let isTaken = true;
    this.#listener.fromServer(bytes, (passed) => {
      this.toViewer(passed, () => isTaken || this.#server?.resume());
      isTaken = this.transport.unsentBytes === 0;
    });
    return isTaken;
  }
}
