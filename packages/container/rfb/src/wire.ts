/** One side of a handshake. */
export interface Wire {
  /** Rejects if the peer has left before sending that much. */
  read(length: number): Promise<Buffer>;
  write(bytes: Buffer): void;
}

/** The peer left, or does not speak the protocol. */
export class ProtocolError extends Error {
  readonly isDeparture: boolean;

  constructor(message: string, isDeparture = false) {
    super(message);
    this.isDeparture = isDeparture;
  }
}

export function refuse(reason: string): never {
  throw new ProtocolError(reason);
}

const UNREAD_LIMIT = 16 * 1024;

/** A wire for any transport, which calls `receive` and `end`. */
export class BufferedWire implements Wire {
  readonly write: (bytes: Buffer) => void;
  private unread: Buffer = Buffer.alloc(0);
  private failure: ProtocolError | undefined;
  private wake = (): void => {};

  constructor(write: (bytes: Buffer) => void) {
    this.write = write;
  }

  /** Copies the bytes, so the caller may reuse its buffer. */
  readonly receive = (bytes: Buffer): void => {
    if (this.unread.length + bytes.length > UNREAD_LIMIT)
      this.failure ??= new ProtocolError("it sent too much, too early");
    if (!this.failure) this.unread = Buffer.concat([this.unread, bytes]);
    this.wake();
  };

  readonly end = (): void => {
    this.failure ??= new ProtocolError("the connection was closed", true);
    this.wake();
  };

  async read(length: number): Promise<Buffer> {
    while (this.unread.length < length) {
      if (this.failure) throw this.failure;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    const bytes = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    return bytes;
  }

  /** What arrived after the handshake, and belongs to the session. Undefined if the wire has failed since. */
  takeRest(): Buffer | undefined {
    const { unread } = this;
    this.unread = Buffer.alloc(0);
    return this.failure ? undefined : unread;
  }
}
