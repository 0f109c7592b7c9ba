import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import type { Container } from "dockerode";

/** Runs a command in a container and gives its lines. If it fails, the error holds its complaint. */
export async function execute(container: Container, command: string[]): Promise<string> {
  const exec = await container.exec({ Cmd: command, AttachStdout: true, AttachStderr: true });
  const stream = await exec.start({});
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  container.modem.demuxStream(stream, stdout, stderr);
  const ended = finished(stream).finally(() => [stdout.end(), stderr.end()]);
  const [answer, complaint] = await Promise.all([text(stdout), text(stderr), ended]);
  if (answer.endsWith("\n") && (await exec.inspect()).ExitCode === 0) return answer;
  throw new Error((complaint || answer).trim() || `${command[0]} was killed`);
}
