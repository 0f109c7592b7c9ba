// Follows what the X server sends to a viewer, from ServerInit on (RFC 6143, section 7.6, and its extensions).
// Nothing is decoded or kept: it reads the headers, and counts the pixels' bytes past.
import { type Box, hull, type Size } from "@baseimage-gui/protocol";
import { Encoding } from "@baseimage-gui/rfb/client-messages";

export interface Update {
  /** Around all the pixels in it. */
  drawn?: Box;
  /** Around those that went as JPEG, which the server chooses where there are many colours. */
  lossy?: Box;
  lossyBytes: number;
  /** The screen's size, if the update states it. */
  size?: Size;
  /** Whether the viewer now has a pointer's shape to show, if the update changes that. */
  hasCursor?: boolean;
}

export interface Listeners {
  onInit(size: Size): void;
  onUpdate(update: Update): void;
  /** An answer, or a request that the server wants back without its flag. */
  onFence(message: Buffer): void;
}

/** A positive number asks for that many bytes, and a negative one skips as many. */
type Reading<Result = void> = Generator<number, Result, Buffer>;

const [UPDATE, BELL, CLIPBOARD, FENCE] = [0, 2, 3, 248];
const [TIGHT_FILL, TIGHT_JPEG, TIGHT_HAS_FILTER, TIGHT_PALETTE] = [8, 9, 4, 1];
/** Tight sends fewer bytes than this as they are. */
const LEAST_COMPRESSED = 12;
const NOTHING = Buffer.alloc(0);

const bitmapBytes = ({ width, height }: Size): number => Math.ceil(width / 8) * height;

function* byte(): Reading<number> {
  return (yield 1).readUInt8();
}

/** Skips Tight's data, whose length has one to three bytes. */
function* countedBytes(): Reading<number> {
  let length = 0;
  for (let shift = 0, isLast = false; !isLast; shift += 7) {
    const part = yield* byte();
    isLast = shift === 14 || part < 0x80;
    length |= (isLast ? part : part & 0x7f) << shift;
  }
  yield -length;
  return length;
}

function* tight(box: Box, update: Update): Reading {
  const method = (yield* byte()) >> 4;
  if (method === TIGHT_FILL) return void (yield -3);
  if (method === TIGHT_JPEG) {
    update.lossy = hull(update.lossy, box);
    update.lossyBytes += yield* countedBytes();
    return;
  }
  let length = 3 * box.width * box.height;
  if (method & TIGHT_HAS_FILTER && (yield* byte()) === TIGHT_PALETTE) {
    const colours = (yield* byte()) + 1;
    yield -3 * colours;
    length = colours <= 2 ? bitmapBytes(box) : box.width * box.height;
  }
  if (length < LEAST_COMPRESSED) yield -length;
  else yield* countedBytes();
}

type Rectangle = (box: Box, update: Update) => Reading;

const fixed = (length: (box: Box) => number): Rectangle =>
  function* (box) {
    yield -length(box);
  };

const cursor = (length: (box: Box) => number): Rectangle =>
  function* (box, update) {
    update.hasCursor = box.width > 0;
    yield -length(box);
  };

const PIXELS: Record<number, Rectangle> = {
  [Encoding.raw]: fixed(({ width, height }) => 4 * width * height),
  [Encoding.copy]: fixed(() => 4),
  [Encoding.tight]: tight,
};

const RECTANGLES: Record<number, Rectangle> = {
  ...PIXELS,
  [Encoding.cursor]: cursor((box) => 4 * box.width * box.height + bitmapBytes(box)),
  [Encoding.alphaCursor]: cursor(({ width, height }) => 2 + 4 * width * height),
  [Encoding.qemuKeys]: fixed(() => 0),
  [Encoding.extendedMouseButtons]: fixed(() => 0),
  [Encoding.lamps]: fixed(() => 1),
  *[Encoding.desktopName]() {
    yield -(yield 4).readUInt32BE();
  },
  *[Encoding.screenLayout]({ width, height }, update) {
    update.size = { width, height };
    yield -16 * (yield 4).readUInt8();
  },
};

/** The server may use these without losing this reader. */
export const canFollow = (encoding: number): boolean => encoding in RECTANGLES || encoding === Encoding.lastRectangle;

function* update(): Reading<Update> {
  const found: Update = { lossyBytes: 0 };
  for (let left = (yield 3).readUInt16BE(1); left > 0; left--) {
    const head = yield 12;
    const encoding = head.readInt32BE(8);
    if (encoding === Encoding.lastRectangle) break;
    const rectangle = RECTANGLES[encoding];
    if (!rectangle) throw new Error(`the X server used the unknown encoding ${encoding}`);
    const [x = 0, y = 0, width = 0, height = 0] = [0, 2, 4, 6].map((at) => head.readUInt16BE(at));
    const box = { x, y, width, height };
    if (encoding in PIXELS) found.drawn = hull(found.drawn, box);
    yield* rectangle(box, found);
  }
  return found;
}

export class ServerReader {
  /** Another message could be put in here. */
  isBetweenMessages = false;
  readonly #steps: Reading;
  #wanted: number;
  #held = NOTHING;

  constructor(listeners: Listeners) {
    this.#steps = this.#messages(listeners);
    this.#wanted = this.#steps.next().value as number;
  }

  /** Keeps no reference to `bytes`. Throws on what it does not know. */
  read(bytes: Buffer): void {
    for (let at = 0; at < bytes.length || this.#wanted === 0; ) {
      let piece: Buffer = NOTHING;
      if (this.#wanted <= 0) {
        const skipped = Math.min(-this.#wanted, bytes.length - at);
        at += skipped;
        this.#wanted += skipped;
        if (this.#wanted < 0) return;
      } else {
        piece = bytes.subarray(at, at + this.#wanted - this.#held.length);
        at += piece.length;
        if (piece.length < this.#wanted) piece = this.#held = Buffer.concat([this.#held, piece]);
        if (piece.length < this.#wanted) return;
        this.#held = NOTHING;
      }
      this.#wanted = this.#steps.next(piece).value as number;
    }
  }

  *#messages({ onInit, onUpdate, onFence }: Listeners): Reading {
    const init = yield 24;
    onInit({ width: init.readUInt16BE(0), height: init.readUInt16BE(2) });
    yield -init.readUInt32BE(20);
    for (;;) {
      this.isBetweenMessages = true;
      const type = yield* byte();
      this.isBetweenMessages = false;
      if (type === UPDATE) onUpdate(yield* update());
      else if (type === CLIPBOARD) yield -Math.abs((yield 7).readInt32BE(3));
      else if (type === FENCE) {
        const head = Buffer.concat([Buffer.of(FENCE), yield 8]);
        onFence(Buffer.concat([head, yield head.readUInt8(8)]));
      } else if (type !== BELL) throw new Error(`the X server sent a message of the unknown type ${type}`);
    }
  }
}
