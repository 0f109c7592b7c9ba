import { request, t } from "@baseimage-gui/page";
import type { Refusal, SharingRefusal } from "@baseimage-gui/protocol";
import { type Signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

const REFRESH_MS = 2000;
const ANSWER_MS = 15_000;
const NOT_FOUND = 404;

function explain({ code, values }: Refusal = {}): string {
  const mend = t("The container's log says what is wrong with /config.");
  const sentences: Record<SharingRefusal, string> = {
    tooManyLinks: t("There are {limit} links already. Revoke some to make another.", values),
    linkUnsaved: `${t("No link was made, because it could not be saved.")} ${mend}`,
    linksUnread: `${t("No link was revoked, because the links cannot be read.")} ${mend}`,
    revocationUnsaved: `${t("The link is revoked, but that could not be saved. It may work again after a restart.")} ${mend}`,
  };
  return sentences[code as SharingRefusal] ?? t("The server did not accept that. Reload the page.");
}

/** Rejects with a message for the user. */
export async function call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  const content = body && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const init: RequestInit = { method, redirect: "manual", signal: AbortSignal.timeout(ANSWER_MS), ...content };
  const response = await request(`sharing/${path}`, init).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  // What has ended meanwhile is as good as revoked.
  if (method === "DELETE" && (response?.ok || response?.status === NOT_FOUND)) return answer;
  if (answer === undefined && response?.type !== "opaqueredirect")
    throw new Error(t("The server did not answer. Check the connection, then try again."));
  if (!response?.ok) throw new Error(explain(answer));
  return answer;
}

export interface List<Item> {
  items: Signal<Item[]>;
  /** Why the list is empty, while it cannot be fetched. */
  problem: Signal<string | undefined>;
  /** For what this page has just done. An answer that is on its way does not undo it. */
  change(update: (items: Item[]) => Item[]): void;
}

/** A list that is fetched again and again for as long as it is shown. */
export function useList<Item>(path: string): List<Item> {
  const items = useSignal<Item[]>([]);
  const problem = useSignal<string | undefined>(undefined);
  const changes = useSignal(0);
  useEffect(() => {
    let isAsking = false;
    const refresh = async (): Promise<void> => {
      if (isAsking) return;
      isAsking = true;
      const before = changes.peek();
      const answer = await call<Item[]>("GET", path).catch(({ message }: Error) => message);
      isAsking = false;
      if (changes.peek() !== before) return;
      [items.value, problem.value] = typeof answer === "string" ? [[], answer] : [answer, undefined];
    };
    void refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    // A hidden tab's timers are slowed, and the link may have been revoked in the one that was shown.
    document.addEventListener("visibilitychange", refresh);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", refresh);
    };
  }, [path, items, problem, changes]);
  const change: List<Item>["change"] = (update) => {
    changes.value++;
    items.value = update(items.peek());
  };
  return { items, problem, change };
}

export const ACCESS_NAMES = { view: t("View only"), control: t("Control") };
