import { hash } from "node:crypto";
import type { Box } from "@baseimage-gui/protocol";
import type { Picture } from "../picture.ts";
import { TILE } from "../steps.ts";
import { COARSE, UNKNOWN } from "./mirror.ts";

/** A tile's width and height, and then its pixels. */
const gathered = new Int32Array(2 + TILE * TILE);

/** Of the diagonal alone. It only spares most tiles the digest. */
function fingerprintOf({ pixels, width }: Picture, box: Box): number {
  let sum = 0;
  for (let step = 0, at = box.y * width + box.x; step < Math.min(box.width, box.height); step++, at += width + 1) {
    sum = (Math.imul(sum, 31) + (pixels[at] as number)) | 0;
  }
  return sum;
}

/** SHA-256, because a page can choose its pixels so that any quicker hash collides. Undefined unless it is exact. */
function digestOf({ pixels, width }: Picture, box: Box): string | undefined {
  gathered.set([box.width, box.height]);
  let [to, flags] = [2, 0];
  for (let row = 0, start = box.y * width + box.x; row < box.height; row++, start += width) {
    for (let at = start; at < start + box.width; at++) {
      const pixel = pixels[at] as number;
      gathered[to++] = pixel;
      flags |= pixel;
    }
  }
  return flags & (COARSE | UNKNOWN) ? undefined : hash("sha256", gathered.subarray(0, to), "base64");
}

/** Knows which tiles a page has in its store. The one that was used longest ago makes room. */
export class TileStore {
  readonly #capacity: number;
  /** By digest, in the order of their last use. */
  readonly #tiles = new Map<string, { slot: number; fingerprint: number }>();
  /** How many of them have each. */
  readonly #fingerprints = new Map<number, number>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** The slot into which the page has to put this tile. Undefined if it has the tile already, or it is not exact. */
  keep(mirror: Picture, box: Box): number | undefined {
    const digest = digestOf(mirror, box);
    if (!digest || this.#use(digest) !== undefined) return undefined;
    const slot = this.#tiles.size < this.#capacity ? this.#tiles.size : this.#evict();
    const fingerprint = fingerprintOf(mirror, box);
    this.#tiles.set(digest, { slot, fingerprint });
    this.#count(fingerprint, 1);
    return slot;
  }

  /** The slot that has this tile of the screen. */
  find(screen: Picture, box: Box): number | undefined {
    const digest = this.#fingerprints.has(fingerprintOf(screen, box)) && digestOf(screen, box);
    return digest ? this.#use(digest) : undefined;
  }

  #use(digest: string): number | undefined {
    const tile = this.#tiles.get(digest);
    if (tile && this.#tiles.delete(digest)) this.#tiles.set(digest, tile);
    return tile?.slot;
  }

  #evict(): number {
    const [digest, { slot, fingerprint }] = this.#tiles.entries().next().value as [
      string,
      { slot: number; fingerprint: number },
    ];
    this.#tiles.delete(digest);
    this.#count(fingerprint, -1);
    return slot;
  }

  #count(fingerprint: number, change: number): void {
    const count = (this.#fingerprints.get(fingerprint) ?? 0) + change;
    if (count > 0) this.#fingerprints.set(fingerprint, count);
    else this.#fingerprints.delete(fingerprint);
  }
}
