import type { ViewerSummary } from "@baseimage-gui/protocol";
import { Eye, Monitor, User } from "lucide-preact";
import type { JSX } from "preact";
import { ACCESS_NAMES, useList } from "./server.ts";

function Viewer({ kind, user, link, address }: ViewerSummary): JSX.Element {
  const Icon = kind === "vnc" ? Monitor : link?.access === "view" ? Eye : User;
  const name = link ? `Guest, ${ACCESS_NAMES[link.access].toLowerCase()}` : (user ?? "VNC client");
  return (
    <li>
      <Icon size={16} />
      <bdi>{name}</bdi>
      <span class="hint">{address}</span>
    </li>
  );
}

export function ViewerList(): JSX.Element {
  return (
    <ul class="share-list" aria-label="Connected">
      {useList<ViewerSummary>("viewers").value.map((viewer) => (
        <Viewer key={JSON.stringify(viewer)} {...viewer} />
      ))}
    </ul>
  );
}
