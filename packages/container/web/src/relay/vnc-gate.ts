import type { Duplex } from "node:stream";
import { errorMessage } from "@baseimage-gui/errors";
import { readRegularFile, TEXT_FILE_LIMIT } from "@baseimage-gui/files";
import { conductHandshake, HandshakeError, type Policy, type Wire } from "@baseimage-gui/rfb";
import { answerChallenge, PASSWORD_BYTES } from "@baseimage-gui/rfb/password";
import { GuessLimiter, Quota } from "../access/limits.ts";
import { logFailedLogin, warnSparingly } from "../logs/index.ts";

const HANDSHAKE_LIMIT = 256;
const HANDSHAKES_PER_CLIENT = 32;
/** Long enough for a person to find the password. */
const HANDSHAKE_MS = 300_000;

export interface Candidate extends Pick<Policy, "connectServer" | "startTls" | "isAnnounced" | "onAnswer"> {
  address: string;
  /** Has logged in, and is not asked for the VNC password as well. */
  isKnown?: boolean;
  /** Is destroyed if the viewer takes too long. */
  transport: Duplex;
}

/**
 * Lets viewers in, from the browser and from the VNC port alike. The X server sees them all come from one socket,
 * so it is here that clients are told apart.
 */
export class VncGate {
  private readonly passwordPath: string | undefined;
  private readonly handshakes = new Quota(HANDSHAKE_LIMIT, HANDSHAKES_PER_CLIENT);
  private readonly guesses = new GuessLimiter((address) => logFailedLogin(address, "VNC"));

  constructor(passwordPath: string | undefined) {
    this.passwordPath = passwordPath;
  }

  /** For whoever is let in on other grounds than the VNC password. */
  passwordFile(): Buffer | undefined {
    return this.passwordPath ? readRegularFile(this.passwordPath, TEXT_FILE_LIMIT) : undefined;
  }

  /** Whether this answer comes from the file's second password, which is for watching only. */
  isWatchers(challenge: Buffer, answer: Buffer): boolean {
    const second = this.passwordFile()?.subarray(PASSWORD_BYTES);
    return second?.length === PASSWORD_BYTES && answerChallenge(challenge, second).equals(answer);
  }

  async admits(viewer: Wire, { address, isKnown, transport, ...policy }: Candidate): Promise<boolean> {
    // Those who are known have a place among the sockets, and no stranger or guest at their address can take this one.
    const release = isKnown ? () => {} : this.handshakes.take(address);
    const timer = setTimeout(() => transport.destroy(), HANDSHAKE_MS);
    try {
      if (!release) throw new HandshakeError("too many are waiting to be let in");
      const outcome = await conductHandshake(viewer, {
        ...policy,
        passwordFile: isKnown ? this.passwordFile() : undefined,
        limitGuess: (check) => this.guesses.attempt(address, check),
      });
      return outcome === "admitted";
    } catch (error) {
      // One that merely leaves is a port check, or a person who closed the prompt.
      const hasLeft = error instanceof HandshakeError && error.isDeparture;
      if (!hasLeft) warnSparingly("handshake", `A VNC viewer at ${address} was turned away: ${errorMessage(error)}.`);
      return false;
    } finally {
      clearTimeout(timer);
      release?.();
    }
  }
}
