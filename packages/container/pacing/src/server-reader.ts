// Follows what the X server sends to a viewer, from ServerInit on (RFC 6143, section 7.6, and its extensions).
// Nothing is decoded or kept: it reads the headers, and counts the pixels' bytes past or drops them.
import { type Box, hull, type Size } from "@baseimage-gui/protocol";
import { Encoding } from "@baseimage-gui/rfb/client-messages";

export interface Update {
  /** The rectangles of pixels in it. */
  boxes: Box[];
  /** Around those that were copied from elsewhere on the screen. */
  copied?: Box;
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
  /** Whether raw pixels are to be left out of what is passed on. */
  isMuted(): boolean;
}

/** A positive number asks for that many bytes, and a negative one skips as many. */
type Reading<Result = void> = Generator<number, Result, Buffer>;

const [UPDATE, BELL, CLIPBOARD, FENCE] = [0, 2, 3, 248];
const [TIGHT_FILL, TIGHT_JPEG, TIGHT_HAS_FILTER, TIGHT_PALETTE] = [8, 9, 4, 1];
/** Tight sends fewer bytes than this as they are. */
const LEAST_COMPRESSED = 12;
/** In place of the number of rectangles, for an update that ends with a mark. It may therefore lose some. */
const UNCOUNTED = 0xffff;
const RECTANGLE_HEAD_BYTES = 12;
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

export class ServerReader {
  /** Another message could be put in here. */
  isBetweenMessages = false;
  readonly #steps: Reading;
  #wanted: number;
  #held = NOTHING;
  /** The piece that has just been read, and those that follow, are not passed on. */
  #isDropping = false;

  constructor(listeners: Listeners) {
    this.#steps = this.#messages(listeners);
    this.#wanted = this.#steps.next().value as number;
  }

  /**
   * Returns what is to be passed on, which is mostly `given` itself. The first bytes of a header are held until it is
   * whole. Keeps no reference to `given`, and throws on what it does not know.
   */
  read(given: Buffer): Buffer {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, given]) : given;
    const passed: [start: number, end: number][] = [];
    let at = 0;
    const pass = (start: number): void => {
      const last = passed.at(-1);
      if (this.#isDropping) return;
      if (last?.[1] === start) last[1] = at;
      else passed.push([start, at]);
    };
    while (at + Math.max(0, this.#wanted) <= bytes.length) {
      const start = at;
      if (this.#wanted > 0) {
        at += this.#wanted;
        this.#wanted = this.#steps.next(bytes.subarray(start, at)).value as number;
        pass(start);
      } else {
        at = Math.min(bytes.length, at - this.#wanted);
        this.#wanted += at - start;
        pass(start);
        if (this.#wanted < 0) break;
        this.#wanted = this.#steps.next(NOTHING).value as number;
      }
    }
    this.#held = at < bytes.length ? Buffer.from(bytes.subarray(at)) : NOTHING;
    const pieces = passed.map((range) => bytes.subarray(...range));
    return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
  }

  *#update(isMuted: () => boolean): Reading<Update> {
    const found: Update = { boxes: [], lossyBytes: 0 };
    const count = (yield 3).readUInt16BE(1);
    for (let left = count; left > 0; left--) {
      const head = yield RECTANGLE_HEAD_BYTES;
      const encoding = head.readInt32BE(8);
      if (encoding === Encoding.lastRectangle) break;
      const rectangle = RECTANGLES[encoding];
      if (!rectangle) throw new Error(`the X server used the unknown encoding ${encoding}`);
      const [x = 0, y = 0, width = 0, height = 0] = [0, 2, 4, 6].map((at) => head.readUInt16BE(at));
      const box = { x, y, width, height };
      if (encoding in PIXELS) found.boxes.push(box);
      if (encoding === Encoding.copy) found.copied = hull(found.copied, box);
      this.#isDropping = encoding === Encoding.raw && count === UNCOUNTED && isMuted();
      yield* rectangle(box, found);
      this.#isDropping = false;
    }
    return found;
  }

  *#messages({ onInit, onUpdate, onFence, isMuted }: Listeners): Reading {
    const init = yield 24;
    onInit({ width: init.readUInt16BE(0), height: init.readUInt16BE(2) });
    yield -init.readUInt32BE(20);
    for (;;) {
      this.isBetweenMessages = true;
      const type = yield* byte();
      this.isBetweenMessages = false;
      if (type === UPDATE) onUpdate(yield* this.#update(isMuted));
      else if (type === CLIPBOARD) yield -Math.abs((yield 7).readInt32BE(3));
      else if (type === FENCE) {
        const head = Buffer.concat([Buffer.of(FENCE), yield 8]);
        onFence(Buffer.concat([head, yield head.readUInt8(8)]));
      } else if (type !== BELL) throw new Error(`the X server sent a message of the unknown type ${type}`);
    }
  }
}
