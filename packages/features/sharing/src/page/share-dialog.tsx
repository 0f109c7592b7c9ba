import {
  Dialog,
  IconButton,
  language,
  locale,
  own,
  Problem,
  Sentence,
  t,
  toast,
  writeLocal,
} from "@baseimage-gui/page";
import { type LinkSummary, LONGEST_LINK_SECONDS } from "@baseimage-gui/protocol";
import { useSignal } from "@preact/signals";
import { Copy, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { ACCESS_NAMES, call, useList } from "./server.ts";

const UNIT_SECONDS = { minute: 60, hour: 3600, day: 86_400 };
const LIFETIMES = [900, 3600, 86_400, 604_800, LONGEST_LINK_SECONDS];

function nameOf(seconds: number): string {
  const [unit, length] = Object.entries(UNIT_SECONDS).findLast(([, each]) => seconds % each === 0) ?? ["second", 1];
  return (seconds / length).toLocaleString(language, { style: "unit", unit, unitDisplay: "long" });
}

const moment = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });

/** Behind single sign-on, a link lasts no longer than a login, which is a whole number of hours. */
function useLifetimes(): number[] {
  const longest = useSignal(LONGEST_LINK_SECONDS);
  useEffect(() => {
    const adopt = ({ longestSeconds }: { longestSeconds: number }): void => {
      longest.value = longestSeconds;
    };
    void call<{ longestSeconds: number }>("GET", "terms").then(adopt, () => {});
  }, [longest]);
  return [...LIFETIMES.filter((seconds) => seconds < longest.value), longest.value];
}

function NewLink({ address }: { address: string }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const copy = async (): Promise<void> => {
    field.current?.select();
    if (await writeLocal(address)) toast(t("The link is copied."));
    else toast(t("The browser forbids that here. Copy the selected link by hand."), { kind: "error" });
  };
  return (
    <div>
      <div class="share-row">
        <input
          ref={field}
          class="field"
          aria-label={t("The new link")}
          readOnly
          value={address}
          onFocus={() => field.current?.select()}
        />
        <IconButton label={t("Copy the link")} icon={Copy} onClick={copy} />
      </div>
      <p class="hint">{t("Anyone who has it gets in without logging in. It is shown only now.")}</p>
    </div>
  );
}

export function ShareDialog({ onClose }: { onClose(): void }): JSX.Element {
  const links = useList<LinkSummary>("links");
  const lifetimes = useLifetimes();
  const made = useSignal<{ id: string; address: string } | undefined>(undefined);
  const problem = useSignal<string | undefined>(undefined);
  const attempt = (action: () => Promise<void>): Promise<void> => {
    problem.value = undefined;
    return action().catch(({ message }) => {
      problem.value = message;
    });
  };

  const make = (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    return attempt(async () => {
      const wanted = { access: form.get("access"), seconds: Number(form.get("seconds")) };
      const { path, ...link } = await call<LinkSummary & { path: string }>("POST", "links", wanted);
      made.value = { id: link.id, address: new URL(path, location.href).href };
      links.change((items) => [...items.filter(({ id }) => id !== link.id), link]);
    });
  };
  const revoke = (id: string): Promise<void> =>
    attempt(async () => {
      await call("DELETE", `links/${id}`);
      links.change((items) => items.filter((link) => link.id !== id));
    });
  // Its address cannot be had again, so it stays while the list is not known.
  const isAlive = links.problem.value !== undefined || links.items.value.some(({ id }) => id === made.value?.id);

  return (
    <Dialog title={t("Share")} onClose={onClose}>
      <div class="share">
        <form class="share-row" onSubmit={make}>
          <label>
            {t("Access")}
            <select class="field" name="access">
              {Object.entries(ACCESS_NAMES).map(([access, name]) => (
                <option key={access} value={access}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          <label>
            {t("Expires in")}
            <select class="field" name="seconds">
              {lifetimes.map((seconds) => (
                <option key={seconds} value={seconds}>
                  {nameOf(seconds)}
                </option>
              ))}
            </select>
          </label>
          <button type="submit" class="button primary">
            {t("Make a link")}
          </button>
        </form>
        <Problem text={problem.value ?? links.problem.value} />
        {made.value && isAlive && <NewLink address={made.value.address} />}
        <ul class="share-list" aria-label={t("Links")}>
          {links.items.value.map(({ id, access, maker, expires }) => (
            <li key={id}>
              <b>{ACCESS_NAMES[access]}</b>
              <span class="hint">
                <Sentence text={t("by {name}, until {time}", { name: own(maker), time: moment.format(expires) })} />
              </span>
              <IconButton label={t("Revoke")} icon={Trash2} onClick={() => revoke(id)} />
            </li>
          ))}
        </ul>
      </div>
    </Dialog>
  );
}
