// Why this tab's session has ended. The server cannot say that again once a logout has removed the cookies, so it is
// kept for the pages that come after a reload: the login, and the prompt for the password.
import { asEnding, type Ending } from "@baseimage-gui/protocol";

export type LastEnding = Ending | "logoutUnsaved";

/** The same for the page and its login, and another for each application of one host. */
const storageKey = (): string => `ending ${location.pathname.replace(/(login\/)?[^/]*$/, "")}`;

let last: LastEnding | undefined;

export function noteEnding(ending: LastEnding | undefined): void {
  last = ending;
  try {
    if (ending) sessionStorage.setItem(storageKey(), ending);
    else sessionStorage.removeItem(storageKey());
  } catch {
    // Where storage is blocked, this page still knows.
  }
}

export function lastEnding(): LastEnding | undefined {
  try {
    const stored = sessionStorage.getItem(storageKey());
    // A tab that has gone to the logout's address by itself has noted the end as another's doing.
    const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (stored === "loggedOut" && navigation?.type !== "reload") return last;
    return last ?? (stored === "logoutUnsaved" ? stored : asEnding(stored));
  } catch {
    return last;
  }
}
