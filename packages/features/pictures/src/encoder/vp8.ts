import { availableParallelism } from "node:os";
import { areaOf, type Size } from "@baseimage-gui/protocol";
import { type Address, koffi, library } from "./native.ts";
import type { Planes } from "./planes.ts";

const libvpx = library("libvpx.so.9");
const codec = libvpx.func<Address>("void *vpx_codec_vp8_cx()")();
const readDefaults = libvpx.func("int vpx_codec_enc_config_default(void *, void *, unsigned int)");
const open = libvpx.func("int vpx_codec_enc_init_ver(void *, void *, void *, long, int)");
const configure = libvpx.func("int vpx_codec_enc_config_set(void *, void *)");
const control = libvpx.func("int vpx_codec_control_(void *, int, ...)");
const wrap = libvpx.func<Address>("void *vpx_img_wrap(void *, int, unsigned int, unsigned int, unsigned int, void *)");
const encode = libvpx.func("int vpx_codec_encode(void *, void *, int64_t, unsigned long, long, unsigned long)");
const nextPacket = libvpx.func<Address | null>("void *vpx_codec_get_cx_data(void *, void *)");
const destroy = libvpx.func("int vpx_codec_destroy(void *)");
const describe = libvpx.func<string>("const char *vpx_codec_err_to_string(int)");

// From the headers of libvpx 1.15, and the same on amd64 and arm64. The library refuses another version of them.
const ABI_VERSION = 36;
/** Room for any of its structures. */
const STRUCTURE_BYTES = 1024;
/** Places in vpx_codec_enc_cfg_t, in units of four bytes. */
const FIELD = {
  threads: 1,
  width: 3,
  height: 4,
  tickNumerator: 7,
  tickDenominator: 8,
  lag: 11,
  dropThreshold: 12,
  rateControl: 18,
  kilobits: 28,
  finestQuantizer: 29,
  coarsestQuantizer: 30,
  undershootPercent: 31,
  overshootPercent: 32,
  bufferMs: 33,
  firstBufferMs: 34,
  bestBufferMs: 35,
  keyFrames: 40,
};
/** Places in vpx_codec_cx_pkt_t, in bytes. */
const PACKET = { data: 8, length: 16, flags: 40, end: 44 };
const [SET_SPEED, SET_STATIC_THRESHOLD, SET_KEY_FRAME_PERCENT] = [13, 17, 26];
const [I420, CONSTANT_RATE, ONLY_WHEN_ASKED, KEY_FRAME, REAL_TIME] = [0x102, 1, 0, 1, 1];

function check(status: number): void {
  if (status !== 0) throw new Error(`libvpx says: ${describe(status)}`);
}

/** A second thread pays only if it has a processor to itself, beside the application and the X server. */
const threadsFor = (size: Size): number =>
  Math.max(1, Math.min(availableParallelism() - 2, Math.ceil(areaOf(size) / 1e6)));

/** One chain of frames, each of which needs all before it since the last key frame. */
export class Vp8Encoder {
  // Small arrays would live in the collector's heap, where they move.
  readonly #context = Buffer.allocUnsafeSlow(STRUCTURE_BYTES).fill(0);
  readonly #image = Buffer.allocUnsafeSlow(STRUCTURE_BYTES).fill(0);
  readonly #config = new Uint32Array(new ArrayBuffer(STRUCTURE_BYTES));
  /** Its own copy, which stays the same while the other thread reads it. */
  readonly #input: Buffer;
  #timeMs = 0;

  constructor({ width, height, bytes }: Planes, bitsPerSecond: number) {
    this.#input = Buffer.allocUnsafeSlow(bytes.length);
    check(readDefaults(codec, this.#config, 0));
    const values: Record<keyof typeof FIELD, number> = {
      threads: threadsFor({ width, height }),
      width,
      height,
      tickNumerator: 1,
      tickDenominator: 1000,
      lag: 0,
      dropThreshold: 0,
      rateControl: CONSTANT_RATE,
      kilobits: Math.round(bitsPerSecond / 1000),
      finestQuantizer: 4,
      coarsestQuantizer: 63,
      undershootPercent: 100,
      overshootPercent: 15,
      bufferMs: 500,
      firstBufferMs: 250,
      bestBufferMs: 300,
      keyFrames: ONLY_WHEN_ASKED,
    };
    for (const [name, value] of Object.entries(values)) this.#config[FIELD[name as keyof typeof FIELD]] = value;
    check(open(this.#context, codec, this.#config, 0, ABI_VERSION));
    check(control(this.#context, SET_SPEED, "int", -16));
    check(control(this.#context, SET_STATIC_THRESHOLD, "unsigned int", 1));
    check(control(this.#context, SET_KEY_FRAME_PERCENT, "unsigned int", 300));
    wrap(this.#image, I420, width, height, 1, this.#input);
  }

  /** One call at a time. A frame gets the bits of `durationMs`, however many frames were left out before it. */
  async encode(
    { bytes }: Planes,
    { bitsPerSecond, isKey, durationMs }: { bitsPerSecond: number; isKey: boolean; durationMs: number },
  ): Promise<{ data: Uint8Array; isKey: boolean } | undefined> {
    const kilobits = Math.round(bitsPerSecond / 1000);
    if (kilobits !== this.#config[FIELD.kilobits]) {
      this.#config[FIELD.kilobits] = kilobits;
      check(configure(this.#context, this.#config));
    }
    bytes.copy(this.#input);
    const [time, duration, flags] = [this.#timeMs, Math.round(durationMs), isKey ? KEY_FRAME : 0];
    this.#timeMs += duration;
    check(
      await new Promise((resolve, reject) =>
        encode.async(this.#context, this.#image, time, duration, flags, REAL_TIME, (error: unknown, status: number) =>
          error ? reject(error) : resolve(status),
        ),
      ),
    );
    const address = nextPacket(this.#context, Buffer.alloc(8));
    if (!address) return undefined;
    const packet = new DataView(koffi.view(address, PACKET.end));
    const data = koffi.view(packet.getBigUint64(PACKET.data, true), packet.getUint32(PACKET.length, true));
    return { data: new Uint8Array(data.slice()), isKey: (packet.getUint32(PACKET.flags, true) & KEY_FRAME) !== 0 };
  }

  /** Not while it encodes. */
  close(): void {
    destroy(this.#context);
  }
}
