import { download } from "@baseimage-gui/file-manager/download";
import { IconButton, openInNewTab, own, type Respond, Sentence, t } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import { type Offer, webAddress } from "../protocol.ts";

const SHOWN_LENGTH = 100;

interface Choice {
  text: string;
  label: string;
  /** Whether it has worked. */
  accept(): boolean | Promise<boolean>;
}

/** The newest comes first. */
const cards = signal<(Choice & { id: string; settle(): void })[]>([]);

/** The host is never cut short, and a name before "@" is left out, so that neither can pose as another site. */
function describe({ protocol, host, pathname, search, hash }: URL): string {
  const rest = pathname + search + hash;
  const start = host ? `${protocol}//${host}` : protocol;
  return start + (rest.length > SHOWN_LENGTH ? `${rest.slice(0, SHOWN_LENGTH)}…` : rest);
}

function choiceFor(offer: Offer): Choice | undefined {
  if (offer.type === "file") {
    const text = t("The application offers the file {name}", { name: own(offer.name) });
    return { text, label: t("Download"), accept: () => download(offer.address, offer.name) };
  }
  const address = webAddress(offer.address);
  if (!address) return undefined;
  const text = t("The application wants to open {address}", { address: own(describe(new URL(address))) });
  const accept = (): boolean => {
    openInNewTab(address);
    return true;
  };
  return { text, label: t("Open"), accept };
}

export function showOffer(offer: Offer, respond: Respond<object>): () => void {
  const choice = choiceFor(offer);
  if (choice) cards.value = [{ ...choice, id: offer.id, settle: () => respond({}) }, ...cards.value];
  return () => {
    cards.value = cards.value.filter(({ id }) => id !== offer.id);
  };
}

export function Cards(): JSX.Element {
  return (
    <div class="notice-group" role="log" aria-label={t("Links")}>
      {cards.value.map(({ id, text, label, accept, settle }) => (
        <div key={id} class="notice">
          <span style={{ paddingBlock: "6px" }}>
            <Sentence text={text} />
          </span>
          <IconButton label={t("Dismiss")} icon={X} onClick={settle} />
          <div class="row">
            <button type="button" class="button primary" onClick={async () => (await accept()) && settle()}>
              {label}
            </button>
          </div>
        </div>
      ))}
    </div>
  );
}
