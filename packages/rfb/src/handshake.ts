import { approachServer, encrypt, offerSecurity, type StartTls } from "./negotiation.ts";
import { answerChallenge } from "./password.ts";
import { CHALLENGE_BYTES, readUint32, readVersion, Security, sizedText, uint32, VERSION } from "./protocol.ts";
import { HandshakeError, type Wire } from "./wire.ts";

export interface Policy {
  /** Called once the viewer has shown that it speaks VNC, so that a port scan never reaches the server. */
  connectServer(): Promise<Wire>;
  /** The viewer must use VeNCrypt. */
  startTls?: StartTls | undefined;
  /** For a viewer that is let in on other grounds: the password is given on its behalf. */
  passwordFile?: Buffer | undefined;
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
  plainViewer.write(VERSION);
  const minor = await readVersion(plainViewer);
  const server = await policy.connectServer();
  const challenge = await approachServer(server);
  const asksPassword = challenge !== undefined && !passwordFile;

  const plainType = asksPassword ? Security.password : Security.none;
  await offerSecurity(plainViewer, minor, startTls ? Security.vencrypt : plainType);
  const viewer = startTls ? await encrypt(plainViewer, asksPassword, startTls) : plainViewer;

  const serverAccepts = async (answer: Buffer | undefined): Promise<boolean> => {
    if (answer) server.write(answer);
    return (await readUint32(server)) === 0;
  };
  let outcome: Outcome = "admitted";
  if (asksPassword) {
    viewer.write(challenge);
    const answer = await viewer.read(CHALLENGE_BYTES);
    const isRight = await policy.limitGuess(() => serverAccepts(answer));
    if (!isRight) outcome = isRight === false ? "wrong password" : "too many guesses";
  } else if (!(await serverAccepts(challenge && passwordFile && answerChallenge(challenge, passwordFile)))) {
    throw new HandshakeError("the VNC server refused the connection");
  }

  // Before 3.8 a refusal has no reason, and an unprotected connection has no result at all.
  const reason = RESULTS[outcome];
  if (minor === 8 || asksPassword || startTls) viewer.write(uint32(reason ? 1 : 0));
  if (minor === 8 && reason) viewer.write(sizedText(reason));
  return outcome;
}
