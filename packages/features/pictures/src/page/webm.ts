// The least of WebM that Media Source Extensions take. Libraries collect frames into clusters, which would delay them.
import type { Size } from "@baseimage-gui/protocol";
import { concatenate } from "./concatenate.ts";

type Bytes = Uint8Array<ArrayBuffer>;
type Content = number | string | Uint8Array;

/** The ids of Matroska's elements (RFC 9559). */
const ID = {
  header: 0x1a45dfa3,
  documentType: 0x4282,
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  date: 0x4461,
  tracks: 0x1654ae6b,
  track: 0xae,
  trackNumber: 0xd7,
  trackUid: 0x73c5,
  trackType: 0x83,
  frameDuration: 0x23e383,
  codec: 0x86,
  video: 0xe0,
  width: 0xb0,
  height: 0xba,
  colour: 0x55b0,
  matrix: 0x55b1,
  range: 0x55b9,
  transfer: 0x55ba,
  primaries: 0x55bb,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  simpleBlock: 0xa3,
};
const UNKNOWN_LENGTH = Uint8Array.of(0x01, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff);
const FOUR_BYTE_LENGTH = 0x10000000;
const NANOSECONDS_A_MS = 1e6;
// The numbers of ITU-T H.273.
const [BT_601, LIMITED, SRGB, BT_709] = [6, 1, 13, 1];

function toBytes(content: Content): Uint8Array {
  if (typeof content === "string") return new TextEncoder().encode(content);
  if (typeof content !== "number") return content;
  const bytes = [content % 256];
  for (let rest = Math.floor(content / 256); rest > 0; rest = Math.floor(rest / 256)) bytes.unshift(rest % 256);
  return Uint8Array.from(bytes);
}

const join = (...contents: Content[]): Bytes => concatenate(contents.map(toBytes));

function element(id: number, ...contents: Content[]): Bytes {
  const content = join(...contents);
  return join(id, FOUR_BYTE_LENGTH + content.length, content);
}

/** With a date and no duration, it is a live stream to Chromium, which then keeps no frames in reserve. */
export function webmHead({ width, height }: Size, frameMs: number): Bytes {
  const colour = element(
    ID.colour,
    element(ID.matrix, BT_601),
    element(ID.range, LIMITED),
    element(ID.transfer, SRGB),
    element(ID.primaries, BT_709),
  );
  const track = element(
    ID.track,
    element(ID.trackNumber, 1),
    element(ID.trackUid, 1),
    element(ID.trackType, 1),
    element(ID.frameDuration, frameMs * NANOSECONDS_A_MS),
    element(ID.codec, "V_VP8"),
    element(ID.video, element(ID.width, width), element(ID.height, height), colour),
  );
  return join(
    element(ID.header, element(ID.documentType, "webm")),
    ID.segment,
    UNKNOWN_LENGTH,
    element(ID.info, element(ID.timestampScale, NANOSECONDS_A_MS), element(ID.date, new Uint8Array(8))),
    element(ID.tracks, track),
  );
}

/** A cluster with one frame. */
export function webmFrame(frame: Uint8Array, isKey: boolean, timeMs: number): Bytes {
  const blockHead = Uint8Array.of(0x81, 0, 0, isKey ? 0x80 : 0);
  return element(ID.cluster, element(ID.timestamp, timeMs), element(ID.simpleBlock, blockHead, frame));
}
