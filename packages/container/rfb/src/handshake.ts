import { randomBytes, timingSafeEqual } from "node:crypto";
import type { Access } from "@baseimage-gui/protocol";
import { approachServer, checkChoice, encrypt, offerSecurity, type StartTls } from "./negotiation.ts";
import { answerChallenge, PASSWORD_BYTES, reveal } from "./password.ts";
import { CHALLENGE_BYTES, readUint32, readVersion, Security, sizedText, uint32, VERSION } from "./protocol.ts";
import { ProtocolError, type Wire } from "./wire.ts";

export interface Policy {
  /** Called only for a viewer that speaks VNC, and that knows our password if we have one. */
  connectServer(): Promise<Wire>;
  /** The viewer must use VeNCrypt. */
  startTls?: StartTls | undefined;
  /** The viewer has said by other means that it speaks 3.8. What does not depend on its answers is then sent at once. */
  isAnnounced?: boolean;
  /** Reads the file that answers are checked against. Without one, the server asks for whatever it wants. */
  readPasswordFile?: (() => Buffer) | undefined;
  /** The viewer is let in on other grounds, and is not asked for the file's password. */
  isKnown?: boolean;
  /** Runs `check` on the viewer's password and resolves with its result, or with undefined if it may not guess now. */
  limitGuess(check: () => Promise<boolean>): Promise<boolean | undefined>;
}

const REFUSALS = {
  "wrong password": "The password is incorrect.",
  "too many guesses": "Too many wrong passwords. Wait a few seconds, and try again.",
};
export type Outcome = Access | keyof typeof REFUSALS;

export const isAdmission = (outcome: Outcome): outcome is Access => !(outcome in REFUSALS);

/** What a viewer has to answer. `judge` resolves with undefined for a wrong answer. */
interface PasswordCheck {
  challenge: Buffer;
  judge(answer: Buffer): Promise<Access | undefined>;
}

/**
 * The password in the file that gives this answer, still obfuscated. A second one is for watching, unless it is
 * empty, which is what `vncpasswd -f` makes of a blank line.
 */
function findPassword(
  challenge: Buffer,
  answer: Buffer,
  passwordFile: Buffer,
): { password: Buffer; access: Access } | undefined {
  return (["control", "view"] as const)
    .map((access, at) => ({ access, password: passwordFile.subarray(at * PASSWORD_BYTES, (at + 1) * PASSWORD_BYTES) }))
    .filter(({ password }) => password.length === PASSWORD_BYTES && reveal(password) !== "")
    .find(({ password }) => timingSafeEqual(answerChallenge(challenge, password), answer));
}

async function serverAccepts(server: Wire, answer: Buffer | undefined): Promise<boolean> {
  if (answer) server.write(answer);
  return (await readUint32(server)) === 0;
}

async function requireAcceptance(server: Wire, answer?: Buffer): Promise<void> {
  if (!(await serverAccepts(server, answer))) throw new ProtocolError("the VNC server refused the connection");
}

async function logInWith(password: Buffer, { connectServer }: Policy): Promise<void> {
  const server = await connectServer();
  const challenge = await approachServer(server);
  await requireAcceptance(server, challenge && answerChallenge(challenge, password));
}

/** Resolves with undefined if there is nothing to ask, once the server has let the viewer in. */
async function preparePasswordCheck(policy: Policy): Promise<PasswordCheck | undefined> {
  const { readPasswordFile, isKnown } = policy;
  if (!readPasswordFile) {
    const server = await policy.connectServer();
    const challenge = await approachServer(server);
    if (!challenge) return void (await requireAcceptance(server));
    return { challenge, judge: async (answer) => ((await serverAccepts(server, answer)) ? "control" : undefined) };
  }
  if (isKnown) return void (await logInWith(readPasswordFile(), policy));
  const challenge = randomBytes(CHALLENGE_BYTES);
  return {
    challenge,
    async judge(answer) {
      const found = findPassword(challenge, answer, readPasswordFile());
      if (found) await logInWith(found.password, policy);
      return found?.access;
    },
  };
}

/**
 * Stands between a viewer and a server until both are ready for ClientInit. Our password is asked for even if the
 * server would let anyone in, and a viewer who is still looking for it holds no connection to the server.
 */
export async function conductHandshake(plainViewer: Wire, policy: Policy): Promise<Outcome> {
  const { startTls } = policy;
  const runsAhead = policy.isAnnounced && !startTls;
  plainViewer.write(VERSION);
  const minor = runsAhead ? 8 : await readVersion(plainViewer);
  const check = await preparePasswordCheck(policy);

  const plainType = check ? Security.password : Security.none;
  const type = startTls ? Security.vencrypt : plainType;
  offerSecurity(plainViewer, minor, type);
  if (!runsAhead) await checkChoice(plainViewer, minor, type);
  const viewer = startTls ? await encrypt(plainViewer, check !== undefined, startTls) : plainViewer;

  const catchUp = async (): Promise<void> => {
    if ((await readVersion(viewer)) !== minor) throw new ProtocolError("it announced VNC 3.8, and speaks another");
    await checkChoice(viewer, minor, type);
  };
  const ask = async ({ challenge, judge }: PasswordCheck): Promise<Outcome> => {
    viewer.write(challenge);
    if (runsAhead) await catchUp();
    const answer = await viewer.read(CHALLENGE_BYTES);
    let access: Access | undefined;
    const isRight = await policy.limitGuess(async () => {
      access = await judge(answer);
      return access !== undefined;
    });
    return access ?? (isRight === false ? "wrong password" : "too many guesses");
  };
  const outcome = check ? await ask(check) : "control";

  // Before 3.8 a refusal has no reason, and an unprotected connection has no result at all.
  if (minor === 8 || check || startTls) viewer.write(uint32(isAdmission(outcome) ? 0 : 1));
  if (minor === 8 && !isAdmission(outcome)) viewer.write(sizedText(REFUSALS[outcome]));
  if (runsAhead && !check) await catchUp();
  return outcome;
}
