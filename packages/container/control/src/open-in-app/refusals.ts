import { ExplainedError, quote } from "@baseimage-gui/errors";
import {
  LAUNCH_REQUEST_LIMIT,
  type LaunchRefusal,
  type LaunchReply,
  MOST_LAUNCHED,
  PASS_ARGUMENTS_ON,
} from "@baseimage-gui/protocol/launch";
import { NOTHING_OPENED } from "./targets.ts";

const SEE_LOG = "See the container's log.";

/** It is another user's text, on its way to a terminal. */
const printable = (line: string): string => line.replace(/\p{Cc}/gu, " ");

export function explainRefusal({
  refusal = "failed",
  script = "",
  status = 1,
  output = [],
}: LaunchReply): ExplainedError {
  const lastLines = output.map((line) => `\n  ${printable(line)}`).join("");
  const sentences: Record<LaunchRefusal, [what: string, fix: string]> = {
    unreachable: ["The desktop has not started, or has stopped.", SEE_LOG],
    notAllowed: ["This user cannot act as the application's user.", 'Leave --user out of "docker exec".'],
    notReady: ["The desktop or the application has not come up.", SEE_LOG],
    stopping: ["The application or the container is being stopped.", "Try again once it runs."],
    noApplication: ["The service 'app' is disabled.", "Enable it, and restart the container."],
    ignoresArguments: [`${quote(script)} ignores its arguments.`, PASS_ARGUMENTS_ON],
    tooMany: [`${MOST_LAUNCHED} programs that were opened in this way are still running.`, "Close some of them."],
    tooLong: [`The arguments have over ${LAUNCH_REQUEST_LIMIT} bytes.`, "Give fewer at a time."],
    failed: [`The program ended at once, with status ${status}.`, lastLines ? `It said:${lastLines}` : SEE_LOG],
  };
  const [what, fix] = sentences[refusal];
  const consequence = refusal === "failed" ? "It is not running." : NOTHING_OPENED;
  return new ExplainedError({ what, consequence, fix }, status);
}
