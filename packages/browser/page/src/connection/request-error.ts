import { CLIPBOARD_LIMIT_MB, type RequestFailure } from "@baseimage-gui/protocol";
import { t } from "../languages/index.ts";

/** "lost" is for a connection that has ended before the reply. */
type Code = RequestFailure | "lost";

const notAccepted = t("The server did not accept that. Reload the page.");
const forbidden = t("The server forbids that. Ask whoever runs the container.");

const MESSAGES: Record<Code, string> = {
  lost: t("The connection was lost."),
  unknown: notAccepted,
  malformed: notAccepted,
  tooLong: notAccepted,
  denied: forbidden,
  forbidden,
  failed: t("The server failed. The container's log says why."),
  down: t("The desktop is restarting. Try again in a moment."),
  silent: t("The application does not answer."),
  gone: t("It is no longer there."),
  excessive: t("That is more than the {limit} MB that the clipboard carries. Send it as a file.", {
    limit: CLIPBOARD_LIMIT_MB,
  }),
};

/** Why the server has not carried out a request, in the viewer's language. */
export class RequestError extends Error {
  readonly code: Code;

  constructor(code: Code) {
    super(MESSAGES[code]);
    this.code = code;
  }
}
