import { approachServer, checkChoice, encrypt, offerSecurity, type StartTls } from "./negotiation.ts";
import { answerChallenge } from "./password.ts";
import { CHALLENGE_BYTES, readUint32, readVersion, Security, sizedText, uint32, VERSION } from "./protocol.ts";
import { HandshakeError, type Wire } from "./wire.ts";

export interface Policy {
  /** Called once the viewer has shown that it speaks VNC, so that a port scan never reaches the server. */
  connectServer(): Promise<Wire>;
  /** The viewer must use VeNCrypt. */
  startTls?: StartTls | undefined;
  /** The viewer has said by other means that it speaks 3.8. What does not depend on its answers is then sent at once. */
  isAnnounced?: boolean;
  /** For a viewer that is let in on other grounds: the password is given on its behalf. */
  passwordFile?: Buffer | undefined;
  /** Hears what the viewer has answered to the server's challenge. */
  onAnswer?(challenge: Buffer, answer: Buffer): void;
  /** Runs `check` on the viewer's password and resolves with its result, or with undefined if it may not guess now. */
  limitGuess(check: () => Promise<boolean>): Promise<boolean | undefined>;
}

export type Outcome = "admitted" | "wrong password" | "too many guesses";

const RESULTS: Record<Outcome, string | undefined> = {
  admitted: undefined,
  "wrong password": "The password is incorrect.",
  "too many guesses": "Too many wrong passwords. Wait a few seconds, and try again.",
};

/**
 * Stands between a viewer and a server until both are ready for ClientInit. The server stays the judge of the
 * password, so whenever it has one, no viewer gets past without it or `passwordFile`.
 */
export async function conductHandshake(plainViewer: Wire, policy: Policy): Promise<Outcome> {
  const { startTls, passwordFile } = policy;
  const runsAhead = policy.isAnnounced && !startTls;
  plainViewer.write(VERSION);
  const minor = runsAhead ? 8 : await readVersion(plainViewer);
  const server = await policy.connectServer();
  const challenge = await approachServer(server);
  const asksPassword = challenge !== undefined && !passwordFile;

  const plainType = asksPassword ? Security.password : Security.none;
  const type = startTls ? Security.vencrypt : plainType;
  offerSecurity(plainViewer, minor, type);
  if (!runsAhead) await checkChoice(plainViewer, minor, type);
  const viewer = startTls ? await encrypt(plainViewer, asksPassword, startTls) : plainViewer;

  const catchUp = async (): Promise<void> => {
    if ((await readVersion(viewer)) !== minor) throw new HandshakeError("it announced VNC 3.8, and speaks another");
    await checkChoice(viewer, minor, type);
  };
  const serverAccepts = async (answer: Buffer | undefined): Promise<boolean> => {
    if (answer) server.write(answer);
    return (await readUint32(server)) === 0;
  };
  let outcome: Outcome = "admitted";
  if (asksPassword) {
    viewer.write(challenge);
    if (runsAhead) await catchUp();
    const answer = await viewer.read(CHALLENGE_BYTES);
    policy.onAnswer?.(challenge, answer);
    const isRight = await policy.limitGuess(() => serverAccepts(answer));
    if (!isRight) outcome = isRight === false ? "wrong password" : "too many guesses";
  } else if (!(await serverAccepts(challenge && passwordFile && answerChallenge(challenge, passwordFile)))) {
    throw new HandshakeError("the VNC server refused the connection");
  }

  // Before 3.8 a refusal has no reason, and an unprotected connection has no result at all.
  const reason = RESULTS[outcome];
  if (minor === 8 || asksPassword || startTls) viewer.write(uint32(reason ? 1 : 0));
  if (minor === 8 && reason) viewer.write(sizedText(reason));
  if (runsAhead && !asksPassword) await catchUp();
  return outcome;
}
