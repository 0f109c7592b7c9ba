import { PassThrough, type Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import type { Container } from "dockerode";

export interface Running {
  stdout: Readable;
  stderr: Readable;
  succeeded: Promise<boolean>;
}

export async function startCommand(container: Container, command: string[]): Promise<Running> {
  const exec = await container.exec({ Cmd: command, AttachStdout: true, AttachStderr: true });
  const stream = await exec.start({});
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  container.modem.demuxStream(stream, stdout, stderr);
  const ended = finished(stream).finally(() => [stdout.end(), stderr.end()]);
  return { stdout, stderr, succeeded: ended.then(async () => (await exec.inspect()).ExitCode === 0) };
}

/** Runs a command in a container and gives its lines. If it fails, the error holds its complaint. */
export async function execute(container: Container, command: string[]): Promise<string> {
  const { stdout, stderr, succeeded } = await startCommand(container, command);
  const [answer, complaint, isDone] = await Promise.all([text(stdout), text(stderr), succeeded]);
  if (answer.endsWith("\n") && isDone) return answer;
  throw new Error((complaint || answer).trim() || `${command[0]} was killed`);
}
