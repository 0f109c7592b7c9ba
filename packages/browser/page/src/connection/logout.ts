import { toast } from "../components/toasts.tsx";
import { keepLanguage } from "../languages/address.ts";
import { t } from "../languages/index.ts";
import { hasUnfinishedWork, isAtWork, letGo } from "../leaving.ts";
import { isRemembered } from "../web-data.ts";
import { noteEnding } from "./last-ending.ts";

/** A navigation that the user has stopped gives no sign. */
const NAVIGATION_MS = 10_000;
const UNSAVED_STATUS = 503;

let underWay: Promise<unknown> | undefined;

/** A logout closes this tab's socket too, which is not to be taken for the doing of another. */
export const afterOwnLogout = (): Promise<unknown> | undefined => underWay;

const leave = (navigate: () => void): Promise<unknown> =>
  new Promise((resolve) => {
    navigate();
    setTimeout(resolve, NAVIGATION_MS);
  });

/** Without a visit to the route, which the browser would keep in its history and suggest. The page's parameters stay. */
async function endVncSession(): Promise<unknown> {
  // The browser would ask only at the reload, when the session is over.
  if (hasUnfinishedWork.peek() && !confirm(t("An upload or a print job may be lost. Log out all the same?")))
    return undefined;
  const response = await fetch("logout", { redirect: "manual" }).catch(() => undefined);
  const refusal = response?.status === UNSAVED_STATUS ? await response.json().catch(() => undefined) : undefined;
  if (refusal?.code === "logoutUnsaved") noteEnding("logoutUnsaved");
  else if (response?.type !== "opaqueredirect")
    return toast(t("The server did not confirm the logout. Check the connection, then try again."), { kind: "error" });
  letGo();
  return leave(() => location.reload());
}

/** A login's route is visited, since a gateway answers it with a page of its own. */
export function logOut(): void {
  isAtWork.value = false;
  const leaving = isRemembered.peek() ? endVncSession() : leave(() => location.assign(keepLanguage("logout")));
  underWay = leaving.finally(() => {
    underWay = undefined;
  });
}
