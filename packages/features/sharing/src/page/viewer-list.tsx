import { t } from "@baseimage-gui/page";
import type { ViewerSummary } from "@baseimage-gui/protocol";
import { Eye, Monitor, User } from "lucide-preact";
import type { JSX } from "preact";
import { useList } from "./server.ts";

const GUESTS = { view: t("Guest, view only"), control: t("Guest, control") };

function Viewer({ kind, user, link, address }: ViewerSummary): JSX.Element {
  const Icon = kind === "vnc" ? Monitor : link?.access === "view" ? Eye : User;
  const name = link ? GUESTS[link.access] : (user ?? t("VNC client"));
  return (
    <li>
      <Icon size={16} />
      <bdi translate={!user || link !== undefined}>{name}</bdi>
      <span class="hint">{address}</span>
    </li>
  );
}

export function ViewerList(): JSX.Element {
  return (
    <ul class="share-list" aria-label={t("Connected")}>
      {useList<ViewerSummary>("viewers").items.value.map((viewer) => (
        <Viewer key={JSON.stringify(viewer)} {...viewer} />
      ))}
    </ul>
  );
}
