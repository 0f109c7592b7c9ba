import { once } from "node:events";
import { connect, type Socket } from "node:net";

// The little of the X protocol that the supervisor needs. A whole client library would slow every start.

export interface XConnection {
  socket: Socket;
  firstId: number;
  root: number;
  depth: number;
}

const words = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer);

async function receive(socket: Socket, length: number, signal: AbortSignal): Promise<Buffer> {
  for (;;) {
    const bytes = socket.read(length) as Buffer | null;
    if (bytes?.length === length) return bytes;
    if (bytes || socket.readableEnded) throw new Error("the X server closed the connection");
    await once(socket, "readable", { signal });
  }
}

/** Passes over events: every client gets one when the keyboard's layout changes, whether it asked or not. */
async function receiveReply(socket: Socket, signal: AbortSignal): Promise<Buffer> {
  const [error, reply] = [0, 1];
  for (;;) {
    const packet = await receive(socket, 32, signal);
    if (packet[0] === reply) return packet;
    if (packet[0] === error) throw new Error(`the X server answered with error ${packet[1]}`);
  }
}

/** The caller ends the socket; `signal` destroys it. */
export async function connectToX(path: string, signal: AbortSignal): Promise<XConnection> {
  const socket = connect({ path, signal }).on("error", () => {});
  const littleEndianVersion11 = 0x000b006c;
  socket.write(words(littleEndianVersion11, 0, 0));
  const header = await receive(socket, 8, signal);
  const setup = await receive(socket, header.readUInt16LE(6) * 4, signal);
  if (header[0] !== 1) throw new Error("the X server refused the connection");
  const screen = 32 + Math.ceil(setup.readUInt16LE(16) / 4) * 4 + setup.readUInt8(21) * 8;
  return {
    socket,
    firstId: setup.readUInt32LE(4),
    root: setup.readUInt32LE(screen),
    depth: setup.readUInt8(screen + 38),
  };
}

function request(opcode: number, detail: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(opcode | (detail << 8) | ((body.length / 4 + 1) << 16)), body]);
}

/** Rejects until a window manager has claimed the screen. */
export async function findWindowManager(path: string, signal: AbortSignal): Promise<void> {
  const [internAtom, getSelectionOwner, name] = [16, 23, "WM_S0"];
  const { socket } = await connectToX(path, signal);
  const ask = async (question: Buffer): Promise<number> => {
    socket.write(question);
    return (await receiveReply(socket, signal)).readUInt32LE(8);
  };
  try {
    const atom = await ask(request(internAtom, 0, words(name.length), Buffer.from(name.padEnd(8, "\0"))));
    if ((await ask(request(getSelectionOwner, 0, words(atom)))) === 0) throw new Error("there is no window manager");
  } finally {
    socket.destroy();
  }
}

const [INTERN_ATOM, CHANGE_PROPERTY] = [16, 18];

async function internAtom(socket: Socket, name: string, signal: AbortSignal): Promise<number> {
  const padded = name.padEnd(Math.ceil(name.length / 4) * 4, "\0");
  socket.write(request(INTERN_ATOM, 0, words(name.length), Buffer.from(padded)));
  return (await receiveReply(socket, signal)).readUInt32LE(8);
}

/** The compositor tiles the background with the pixmap in _XROOTPMAP_ID, and paints grey without one. One pixel will do. */
export async function setBlackBackground(
  { socket, firstId, root, depth }: XConnection,
  signal: AbortSignal,
): Promise<void> {
  const [createPixmap, createGC, fillRectangle, setCloseDownMode] = [53, 55, 70, 112];
  const [pixmap, brush, oneByOne, pixmapType, retainPermanent] = [firstId, firstId + 1, 0x00010001, 20, 1];
  const name = "_XROOTPMAP_ID";
  const atom = await internAtom(socket, name, signal);
  socket.write(
    Buffer.concat([
      request(createPixmap, depth, words(pixmap, root, oneByOne)),
      request(createGC, 0, words(brush, pixmap, 0)),
      request(fillRectangle, 0, words(pixmap, brush, 0, oneByOne)),
      request(CHANGE_PROPERTY, 0, words(root, atom, pixmapType, 32, 1, pixmap)),
      request(setCloseDownMode, retainPermanent),
    ]),
  );
  await internAtom(socket, name, signal);
}

/** Asks TigerVNC for its settings, as `vncconfig -get` does. Rejects for another X server, or an unknown name. */
export async function readVncParameters(path: string, names: string[], signal: AbortSignal): Promise<string[]> {
  const [queryExtension, getParameter, mostWords] = [98, 1, 16_384];
  const { socket } = await connectToX(path, signal);
  const ask = (opcode: number, detail: number, name: string): Promise<Buffer> => {
    const padded = name.padEnd(Math.ceil(name.length / 4) * 4, "\0");
    socket.write(request(opcode, detail, words(name.length), Buffer.from(padded)));
    return receiveReply(socket, signal);
  };
  try {
    const extension = await ask(queryExtension, 0, "TIGERVNC");
    if (!extension[8]) throw new Error("it is not TigerVNC");
    const values: string[] = [];
    for (const name of names) {
      const reply = await ask(extension.readUInt8(9), getParameter, name);
      const length = reply.readUInt32LE(4);
      if (!reply[1] || length > mostWords) throw new Error(`it does not tell its ${name}`);
      const value = length > 0 ? await receive(socket, 4 * length, signal) : Buffer.alloc(0);
      values.push(value.toString("latin1", 0, reply.readUInt16LE(8)));
    }
    return values;
  } finally {
    socket.destroy();
  }
}
