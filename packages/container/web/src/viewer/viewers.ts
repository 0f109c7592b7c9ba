import { setTimeout as delay } from "node:timers/promises";
import { type ViewerSummary, VNC_SOCKET } from "@baseimage-gui/protocol";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { WATCHERS_LINK } from "../access/visitor.ts";
import type { Candidate, VncGate } from "../access/vnc-gate.ts";
import { beginWatching } from "../monitoring/activity.ts";
import { listDirectViewers } from "../monitoring/direct-viewers.ts";
import { Relay } from "../relay/relay.ts";
import type { Transport } from "../relay/transports.ts";
import type { BoundChannel } from "./channel.ts";
import { wasDisplaced } from "./displacement.ts";
import { type Arrival, Viewer } from "./viewer.ts";

const ANSWER_MS = 1500;
/** A program may have grabbed the X server. That keeps no viewer out. */
const PREPARATION_MS = 2500;

interface Entry extends Arrival, Pick<Candidate, "isAnnounced"> {
  /** Encrypts the transport. `unread` has come already, and belongs to TLS. */
  startTls?(kind: "x509" | "anonymous", unread: Buffer | undefined): void;
  /** Called once it is in. Returns the channels, for our own page. */
  onAdmission?(): BoundChannel[] | undefined;
}

/** All who look at the screen, and the one way to become one of them. */
export class Viewers {
  readonly #all = new Set<Viewer>();
  readonly #gate: VncGate;
  readonly #desktop: Desktop;
  readonly #directPort: number | null;

  /** `directPort` is the VNC port, if the X server listens there by itself. */
  constructor(gate: VncGate, desktop: Desktop, directPort: number | null) {
    this.#gate = gate;
    this.#desktop = desktop;
    this.#directPort = directPort;
  }

  /** Those on the X server's own port do not count. */
  readonly hasVncClient = (): boolean => [...this.#all].some(({ kind }) => kind === "vnc");

  async list(): Promise<ViewerSummary[]> {
    const own = [...this.#all].map(({ kind, visitor: { address, user, link } }) => ({ kind, address, user, link }));
    return this.#directPort === null ? own : [...own, ...(await listDirectViewers(this.#directPort))];
  }

  async admit(transport: Transport, entry: Entry): Promise<void> {
    const { visitor, hold, isAnnounced, startTls } = entry;
    const relay = new Relay(transport, VNC_SOCKET, hold);
    const { wire, connectServer } = relay;
    const access = await this.#gate.admit(wire, {
      ...{ address: visitor.address, isKnown: visitor.via !== undefined, isAnnounced, connectServer },
      startTls:
        startTls &&
        ((kind) => {
          startTls(kind, wire.takeRest());
          return wire;
        }),
      onTimeout: () => relay.close(),
    });
    if (!access) return relay.close();
    if (access === "view") visitor.link = WATCHERS_LINK;
    const viewer = new Viewer(relay, entry, this.#desktop);
    // An X server that has gone holds no keys.
    if (viewer.role !== "view")
      await Promise.race([this.#releaseAbandonedKeys().catch(() => {}), delay(PREPARATION_MS)]);
    if (relay.ended.aborted) return;

    const endWatching = beginWatching();
    this.#all.add(viewer);
    relay.ended.addEventListener("abort", () => {
      this.#all.delete(viewer);
      endWatching();
    });
    const channels = entry.onAdmission?.();
    if (channels) viewer.openChannels(channels);
    if (!relay.open(viewer, () => wasDisplaced(viewer, [...this.#all], this.#desktop, this.#directPort))) relay.close();
  }

  /** A viewer whose link has gone silent counts as connected for a while, and so keeps down what it had pressed. */
  async #releaseAbandonedKeys(): Promise<void> {
    const devices = this.#desktop.session?.viewerDevices;
    if (!devices) return;
    const [isAnyHeld] = await Promise.all([devices.isAnyHeld(), devices.prepareKeyboard()]);
    if (!isAnyHeld) return;
    const typists = [...this.#all].filter(({ role }) => role !== "view").map(({ relay }) => relay.transport);
    // The X server releases what a viewer held when it leaves, and nothing of the others'.
    await Promise.all(typists.map(({ dropIfSilent }) => dropIfSilent?.(ANSWER_MS) ?? devices.releaseAll()));
  }
}
