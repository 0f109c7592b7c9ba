import { errorMessage } from "@baseimage-gui/errors";
import { readRegularFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { GuessLimiter, Quota } from "@baseimage-gui/http/limits";
import type { Access } from "@baseimage-gui/protocol";
import { conductHandshake, isAdmission, type Policy, ProtocolError, type Wire } from "@baseimage-gui/rfb";
import { logFailedLogin, warnSparingly } from "../logs/index.ts";

const HANDSHAKE_LIMIT = 256;
const HANDSHAKES_PER_CLIENT = 32;
/** Long enough for a person to find the password. */
const HANDSHAKE_MS = 300_000;

export const readPasswordFile = (path: string): Buffer => readRegularFile(path, TEXT_FILE_LIMIT);

export interface Candidate extends Pick<Policy, "connectServer" | "startTls" | "isAnnounced" | "isKnown"> {
  address: string;
  /** Ends the connection of a viewer that takes too long. */
  onTimeout(): void;
}

/**
 * Lets viewers in, from the browser and from the VNC port alike. The X server sees them all come from one socket,
 * so it is here that clients are told apart.
 */
export class VncGate {
  readonly passwordPath: string | undefined;
  /** Undefined where there is no password. The file is read each time, since `vncpasswd` may change it. */
  readonly readPasswordFile: (() => Buffer) | undefined;
  private readonly handshakes = new Quota(HANDSHAKE_LIMIT, HANDSHAKES_PER_CLIENT);
  private readonly guesses = new GuessLimiter((address) => logFailedLogin(address, "VNC"));

  constructor(passwordPath: string | undefined) {
    this.passwordPath = passwordPath;
    this.readPasswordFile = passwordPath ? () => readPasswordFile(passwordPath) : undefined;
  }

  /** Resolves with what the viewer may do, or with undefined if it is not let in. */
  async admit(viewer: Wire, { address, onTimeout, ...policy }: Candidate): Promise<Access | undefined> {
    // Those who are known have a place among the sockets, and no stranger or guest at their address can take this one.
    const release = policy.isKnown ? () => {} : this.handshakes.take(address);
    const timer = setTimeout(onTimeout, HANDSHAKE_MS);
    try {
      if (!release) throw new ProtocolError("too many are waiting to be let in");
      const outcome = await conductHandshake(viewer, {
        ...policy,
        readPasswordFile: this.readPasswordFile,
        limitGuess: (check) => this.guesses.attempt(address, check),
      });
      return isAdmission(outcome) ? outcome : undefined;
    } catch (error) {
      // One that merely leaves is a port check, or a person who closed the prompt.
      const hasLeft = error instanceof ProtocolError && error.isDeparture;
      if (!hasLeft) warnSparingly("handshake", `A VNC viewer at ${address} was turned away: ${errorMessage(error)}.`);
      return undefined;
    } finally {
      clearTimeout(timer);
      release?.();
    }
  }
}
