// What the gateway's own pages say.
import { REFUSED, type Wording } from "@baseimage-gui/http/refusal";
import type { Progress } from "../desktops/desktops.ts";
import type { App } from "../options.ts";

export function explainEnd({ name = "" }: App, progress: Progress): Wording {
  if (progress.name === "stuck") return progress.error.wording;
  return (t) => {
    const kept = t("Your files are kept.");
    if (progress.name !== "ended" || progress.status === 0) {
      const consequence = `${t("It was closed, left unwatched, or stopped by the operator.")} ${kept}`;
      return { what: t("{name} has stopped.", { name }), consequence, fix: "" };
    }
    const what = progress.isOutOfMemory
      ? t("{name} ran out of memory.", { name })
      : t("{name} has failed, with status {status}.", { name, status: progress.status });
    return { what, consequence: kept, fix: t("If that happens again, show this page to the operator.") };
  };
}

export function explainLogout(isSaved: boolean): Wording {
  return (t) => ({
    what: t("You are logged out."),
    consequence: isSaved
      ? t("That holds for all your browsers.")
      : t(
          "The engine does not answer, so that could not be saved yet. Until it is, a copy of your session works at another replica, or after a restart.",
        ),
    fix: isSaved
      ? t("Your desktops stop once no one has watched them for a while, and your files are kept.")
      : t("Tell the operator."),
  });
}

export const NOT_LOGGED_IN: Wording = (t) => ({
  what: t("You are not logged in to this desktop."),
  consequence: t("The request was refused."),
  fix: t("Log in."),
});
export const NOT_RUNNING: Wording = (t) => ({
  what: t("This desktop is not running."),
  consequence: t("A share link works only while it is."),
  fix: t("Ask its owner to open it, and then open the link again."),
});
export const SILENT: Wording = (t) => ({
  what: t("The desktop does not answer."),
  consequence: t("It may be starting, or be overloaded."),
  fix: t("Try again in a moment."),
});
export const CROWDED: Wording = (t) => ({
  what: t("Too many requests to this desktop are under way."),
  consequence: t("The request was refused."),
  fix: t("Close some pages."),
});
/** No browser shows this answer. */
export const NO_SOCKET: Wording = () => ({
  what: "The desktop did not accept the WebSocket.",
  consequence: REFUSED,
  fix: "Reload the page.",
});
