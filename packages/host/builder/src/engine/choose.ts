// Which engine a command gets: the one that the user names, else the machine's, else the private one.
import { ExplainedError } from "@baseimage-gui/errors";
import { ExitCode } from "../exit-code.ts";
import { Failure } from "../failure.ts";
import { HostError, isDebianLike } from "../private-engine/host.mjs";
import { installEngine, OWN_ENGINE } from "../private-engine/install.mjs";
import { joinEngine, type Lease, sharedAddress, startEngine } from "../private-engine/lease.mjs";
import type { Progress } from "../progress.ts";
import { connect, type Engine } from "./connect.ts";
import { findEndpoint } from "./endpoint.ts";

/** No engine answers, the user has named none, and this system can have the private one. */
export class NotStarted extends ExplainedError {
  constructor({ explanation }: ExplainedError) {
    const fix = `"baseimage-gui run", "build" and "test" start a private one. To have your own instead: ${explanation.fix}`;
    super({ ...explanation, fix }, ExitCode.noEngine);
  }
}

/** The lease is never released: it ends with the command, however that ends. */
const connectTo = async ({ address }: Lease): Promise<Engine> => ({ ...(await connect({ address })), isPrivate: true });

/** An engine that is running already. Nothing is installed or started. */
export async function findEngine(signal?: AbortSignal): Promise<Engine> {
  const endpoint = findEndpoint();
  if (endpoint.address || process.env.DOCKER_CONTEXT) {
    const lease = endpoint.address === sharedAddress() && (await joinEngine(signal));
    return lease ? connectTo(lease) : connect(endpoint);
  }
  try {
    return await connect(endpoint);
  } catch (error) {
    if (!(error instanceof ExplainedError)) throw error;
    const lease = await joinEngine(signal);
    if (lease) return connectTo(lease);
    if (isDebianLike()) throw new NotStarted(error);
    throw new ExplainedError({ ...error.explanation, fix: OWN_ENGINE }, ExitCode.noEngine);
  }
}

/** An engine that is running, or else the private one, which is installed and started for the purpose. */
export async function provideEngine(progress: Progress, signal: AbortSignal): Promise<Engine> {
  try {
    return await findEngine(signal);
  } catch (error) {
    if (!(error instanceof NotStarted)) throw error;
    progress.note(error.explanation.what);
  }
  const caller = { say: progress.note, signal };
  try {
    await installEngine(caller);
    return await connectTo(await startEngine("shared", caller));
  } catch (error) {
    throw error instanceof HostError ? new Failure(error.explanation, error.output, ExitCode.noEngine) : error;
  }
}
