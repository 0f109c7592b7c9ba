/** Something has reached the page. */
export interface Delivery {
  bytes: number;
  /** How much longer it took than the link's bare round trip. */
  delayMs: number;
  /** It ended in a message of the channel, and not in VNC's bytes. */
  isMessage: boolean;
}

/** A picture is a message of the channel that shows the screen, and so shares VNC's room on the link. */
export type Cargo = "vnc" | "picture" | "message";

interface Parcel {
  bytes: number;
  /** Of those, the bytes of pictures. */
  screenBytes: number;
  isMessage: boolean;
  sentAt: number;
  /** It has arrived once the page has answered this many more fences. */
  fences: number;
  /** It was small and had the link to itself, so it measures the bare round trip. */
  isProbe: boolean;
}

const PROBE_BYTES = 2000;
const PROBES_KEPT = 8;
/** A page that answers fences never has nearly as many under way. */
const MOST_PARCELS = 4096;
/** The link is kept this much fuller than its round trip needs, so that it does not run dry. */
const QUEUE_MS = 40;
const LEAST_WINDOW = 16 * 1024;
/** What was measured counts half after this much further time of carrying. */
const HALF_LIFE_MS = 150;
/** In bytes a millisecond: 4 Mbit/s. */
const FIRST_GUESS = 500;

/** What is known of the way to one page, from the times at which it answers fences. Times are in milliseconds. */
export class BandwidthEstimator {
  #parcels: Parcel[] = [];
  #unfenced = { bytes: 0, screenBytes: 0 };
  #screenBytesUnderWay = 0;
  #roundTrips: number[] = [];
  #lastArrival = 0;
  #carried = { bytes: FIRST_GUESS, ms: 1 };

  /** What it carries while it has something to carry. A page that is slow to draw lowers this too. */
  get bytesPerMs(): number {
    return this.#carried.bytes / this.#carried.ms;
  }

  get #roundTrip(): number {
    return this.#roundTrips.length > 0 ? Math.min(...this.#roundTrips) : 0;
  }

  /** The channel's other messages do not count here: it is they that must give way to the screen. */
  get hasRoomForScreen(): boolean {
    return this.#screenBytesUnderWay < Math.max(LEAST_WINDOW, this.bytesPerMs * (this.#roundTrip + QUEUE_MS));
  }

  get screenBytesUnderWay(): number {
    return this.#screenBytesUnderWay;
  }

  get isIgnored(): boolean {
    return this.#parcels.length > MOST_PARCELS;
  }

  /** By how much the oldest unanswered parcel is overdue. */
  lateness(now: number): number {
    return Math.max(0, now - (this.#parcels[0]?.sentAt ?? now) - this.#roundTrip);
  }

  /** The bytes that would have been answered by now on an empty link. */
  overdueBytes(now: number): number {
    return this.#parcels.reduce((sum, { bytes, sentAt }) => sum + (sentAt + this.#roundTrip < now ? bytes : 0), 0);
  }

  /** For each WebSocket message, which reaches the page whole, with the number of fences in it. */
  noteSent(length: number, fences: number, cargo: Cargo, now: number): void {
    this.#unfenced.bytes += length;
    if (cargo !== "message") this.#unfenced.screenBytes += length;
    if (fences === 0) return;
    const isProbe = this.#parcels.length === 0 && this.#unfenced.bytes < PROBE_BYTES;
    this.#parcels.push({ ...this.#unfenced, isMessage: cargo !== "vnc", sentAt: now, fences, isProbe });
    this.#screenBytesUnderWay += this.#unfenced.screenBytes;
    this.#unfenced = { bytes: 0, screenBytes: 0 };
  }

  noteAnswer(now: number): Delivery | undefined {
    const [parcel] = this.#parcels;
    if (!parcel || --parcel.fences > 0) return undefined;
    this.#parcels.shift();
    this.#screenBytesUnderWay -= parcel.screenBytes;
    const took = now - parcel.sentAt;
    // Only probes can make the round trip longer. A queue of our own would otherwise pass for one.
    if (parcel.isProbe || took < this.#roundTrip) this.#roundTrips = [...this.#roundTrips, took].slice(-PROBES_KEPT);

    const ms = Math.max(0.1, now - Math.max(this.#lastArrival, parcel.sentAt + this.#roundTrip));
    this.#lastArrival = now;
    // The time of a few bytes says nothing about the rate.
    if (!parcel.isProbe) {
      const kept = 0.5 ** (ms / HALF_LIFE_MS);
      this.#carried = { bytes: kept * this.#carried.bytes + parcel.bytes, ms: kept * this.#carried.ms + ms };
    }
    return { bytes: parcel.bytes, delayMs: took - this.#roundTrip, isMessage: parcel.isMessage };
  }
}
