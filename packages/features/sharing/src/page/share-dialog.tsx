import { Dialog, IconButton, Problem, toast, writeLocal } from "@baseimage-gui/page";
import { type LinkSummary, LONGEST_LINK_SECONDS } from "@baseimage-gui/protocol";
import { useSignal } from "@preact/signals";
import { Copy, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { ACCESS_NAMES, call, useList } from "./server.ts";

const LIFETIMES = {
  "15 minutes": 900,
  "1 hour": 3600,
  "1 day": 86_400,
  "7 days": 604_800,
  "30 days": LONGEST_LINK_SECONDS,
};
const moment = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Behind single sign-on, a link lasts no longer than a login, which is a whole number of hours. */
function useLifetimes(): [name: string, seconds: number][] {
  const longest = useSignal(LONGEST_LINK_SECONDS);
  useEffect(() => {
    const adopt = ({ longestSeconds }: { longestSeconds: number }): void => {
      longest.value = longestSeconds;
    };
    void call<{ longestSeconds: number }>("GET", "terms").then(adopt, () => {});
  }, [longest]);
  const usual = Object.entries(LIFETIMES).filter(([, seconds]) => seconds <= longest.value);
  return usual.at(-1)?.[1] === longest.value ? usual : [...usual, [`${longest.value / 3600} hours`, longest.value]];
}

function NewLink({ address }: { address: string }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const copy = async (): Promise<void> => {
    field.current?.select();
    if (await writeLocal(address)) toast("The link is copied.");
    else toast("The browser forbids that here. Copy the selected link by hand.", { kind: "error" });
  };
  return (
    <div>
      <div class="share-row">
        <input
          ref={field}
          class="field"
          aria-label="The new link"
          readOnly
          value={address}
          onFocus={() => field.current?.select()}
        />
        <IconButton label="Copy the link" icon={Copy} onClick={copy} />
      </div>
      <p class="hint">Anyone who has it gets in without logging in. It is shown only now.</p>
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
      links.value = [...links.value.filter(({ id }) => id !== link.id), link];
    });
  };
  const revoke = (id: string): Promise<void> =>
    attempt(async () => {
      await call("DELETE", `links/${id}`);
      links.value = links.value.filter((link) => link.id !== id);
      if (made.value?.id === id) made.value = undefined;
    });

  return (
    <Dialog title="Share" onClose={onClose}>
      <div class="share">
        <form class="share-row" onSubmit={make}>
          <label>
            Access
            <select class="field" name="access">
              {Object.entries(ACCESS_NAMES).map(([access, name]) => (
                <option key={access} value={access}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          <label>
            Expires in
            <select class="field" name="seconds">
              {lifetimes.map(([name, seconds]) => (
                <option key={name} value={seconds}>
                  {name}
                </option>
              ))}
            </select>
          </label>
          <button type="submit" class="button primary">
            Make a link
          </button>
        </form>
        {problem.value && <Problem text={problem.value} />}
        {made.value && <NewLink address={made.value.address} />}
        <ul class="share-list" aria-label="Links">
          {links.value.map(({ id, access, maker, expires }) => (
            <li key={id}>
              <b>{ACCESS_NAMES[access]}</b>
              <span class="hint">
                by <bdi>{maker}</bdi>, until {moment.format(expires)}
              </span>
              <IconButton label="Revoke" icon={Trash2} onClick={() => revoke(id)} />
            </li>
          ))}
        </ul>
      </div>
    </Dialog>
  );
}
