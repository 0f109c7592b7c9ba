// What the log says when pictures have to go by VNC, and when the encoder is tried again.
import { quote } from "@baseimage-gui/errors";
import { countOomKills } from "@baseimage-gui/memory";
import type { Size } from "@baseimage-gui/protocol";
import { warnSparingly } from "@baseimage-gui/web";
import { bytesNeeded, MIB } from "./memory.ts";

/** The time doubles with each failure that follows soon. */
const [FIRST_REST_MS, LONGEST_REST_MS] = [3000, 120_000];
const CONSEQUENCE = "Pictures go by VNC, which needs more bandwidth for whatever moves.";

export function warnOfSmallContainer(screen: Size): void {
  warnSparingly(
    "encoder memory",
    `On a screen of ${screen.width}x${screen.height}, the picture encoder needs a container of ` +
      `${Math.ceil(bytesNeeded(screen, 1) / MIB)} MiB. ${CONSEQUENCE} Give the container more memory, or make the ` +
      "screen smaller.",
  );
}

export function warnOfPainter(address: string): void {
  warnSparingly(
    "painter",
    `The browser at ${address} could not paint the encoder's pictures. ${CONSEQUENCE} Its console says why, and a ` +
      "reload tries again.",
  );
}

/** Of the encoder's process. */
export class Failures {
  #last = { at: -Infinity, restMs: 0 };
  #killsAtStart = 0;

  noteStart(): void {
    this.#killsAtStart = countOomKills();
  }

  /** Returns for how many milliseconds the encoder is left alone. */
  note(reason: string): number {
    if (reason.includes("SIGKILL") && countOomKills() > this.#killsAtStart) {
      warnSparingly(
        "encoder killed",
        `The container has run out of memory, and the kernel has killed the picture encoder. ${CONSEQUENCE} It is ` +
          `tried again in ${LONGEST_REST_MS / 60_000} minutes. Give the container more memory, or set WEB_ENCODER=0.`,
      );
      return LONGEST_REST_MS;
    }
    const [now, last] = [performance.now(), this.#last];
    const isAgain = now - last.at < last.restMs + LONGEST_REST_MS;
    this.#last = { at: now, restMs: isAgain ? Math.min(2 * last.restMs, LONGEST_REST_MS) : FIRST_REST_MS };
    warnSparingly(
      "encoder",
      `The picture encoder failed: ${quote(reason)}. ${CONSEQUENCE} The encoder is tried again later. If this ` +
        "repeats, WEB_ENCODER=0 stops the attempts.",
    );
    return this.#last.restMs;
  }
}
