// When each frame of the film was on the X server's screen, as a VNC viewer on loopback sees the row with its number.
import { connect } from "node:net";
import { requestUpdate, SHARED } from "@baseimage-gui/rfb/client-messages";
import { NUMBER } from "../pictures/film.ts";
import { feeder } from "./viewer.ts";

const ROW = { x: NUMBER.x, y: NUMBER.y + NUMBER.side / 2, width: NUMBER.side * NUMBER.bits, height: 1 };
/** Raw pixels, and the pointer's shape apart from them. */
const ENCODINGS = Buffer.from("02000002" + "00000000" + "ffffff11", "hex");

export function startFilmClock(port) {
  const drawn = [];
  const row = Buffer.alloc(4 * ROW.width);
  function* session() {
    socket.write(yield 12);
    yield (yield 1)[0];
    socket.write(Buffer.of(1));
    yield 4;
    socket.write(SHARED);
    yield (yield 24).readUInt32BE(20);
    socket.write(ENCODINGS);
    for (;;) {
      socket.write(requestUpdate(ROW, true));
      for (let count = (yield 4).readUInt16BE(2); count > 0; count--) {
        const head = yield 12;
        const [x, width, height] = [0, 4, 6].map((at) => head.readUInt16BE(at));
        if (head.readInt32BE(8) === 0) (yield 4 * width * height).copy(row, 4 * (x - ROW.x));
        else yield -(4 * width + Math.ceil(width / 8)) * height;
      }
      let number = 0;
      for (let bit = 0; bit < NUMBER.bits; bit++) if (row[4 * (bit + 0.5) * NUMBER.side + 1] > 128) number += 2 ** bit;
      if (number !== drawn.at(-1)?.number) drawn.push({ number, at: Date.now() });
    }
  }
  const socket = connect({ port, host: "127.0.0.1", noDelay: true });
  socket.on("data", feeder(session())).on("error", () => {});
  /** The time at which the screen had what the page showed at `at`. */
  const drawnAt = ({ number, at }) => drawn.findLast((frame) => frame.number === number && frame.at < at + 100)?.at;
  return { drawn, drawnAt, stop: () => socket.destroy() };
}
