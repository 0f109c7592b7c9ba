import { request, t } from "@baseimage-gui/page";
import { type Signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

const REFRESH_MS = 2000;

/** Rejects with the server's own explanation. */
export async function call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  const content = body && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await request(`sharing/${path}`, { method, redirect: "manual", ...content });
  const answer = await response.json().catch(() => undefined);
  if (!response.ok) throw new Error(answer?.message ?? t("The server did not accept that. Reload the page."));
  return answer;
}

/** A list that is fetched again and again for as long as it is shown. */
export function useList<Item>(path: string): Signal<Item[]> {
  const list = useSignal<Item[]>([]);
  useEffect(() => {
    const refresh = async (): Promise<void> => {
      list.value = await call<Item[]>("GET", path).catch(() => list.peek());
    };
    void refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  }, [path, list]);
  return list;
}

export const ACCESS_NAMES = { view: t("View only"), control: t("Control") };
