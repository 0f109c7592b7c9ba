import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isConnected, knowsServer } from "../connection/state.ts";
import { PANEL_SHORTCUT } from "../input/keys.ts";
import { caret, draft, sink } from "../input/sink.ts";
import { t } from "../languages/index.ts";
import { startShortcuts } from "../panel/shortcuts.ts";
import { preferences } from "../preferences.ts";
import { viewport } from "../screen/elements.ts";
import { layers } from "../slots.ts";
import { webData } from "../web-data.ts";
import { startFocusKeeping } from "./focus.ts";
import { Overlays } from "./overlays.tsx";
import { startRepeatGuard } from "./repeat-guard.ts";
import { SpecialKeys } from "./special-keys.tsx";

/** The input method puts its candidates next to the sink, and the text being composed is shown there too. */
function Typing({ label }: { label: string }): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => place.current?.append(sink), []);
  useLayoutEffect(() => sink.setAttribute("aria-label", label), [label]);
  useSignalEffect(() => {
    place.current?.style.setProperty("--x", `${caret.value.x}px`);
    place.current?.style.setProperty("--y", `${caret.value.y}px`);
  });
  return (
    <div ref={place} class="typing">
      <span class="draft" translate={false}>
        {draft}
      </span>
    </div>
  );
}

export function Page(): JSX.Element {
  const stage = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    stage.current?.append(viewport);
    startRepeatGuard();
    startFocusKeeping();
    startShortcuts();
  }, []);
  const { applicationName, panel } = webData();
  const hasControls = knowsServer.value && panel !== false;
  const hasKeys = hasControls && isConnected.value && !preferences.viewOnly.value;
  return (
    <>
      <main>
        <h1 class="unseen" translate={false}>
          {applicationName}
        </h1>
        <div ref={stage} class="stage" />
        <Typing
          label={
            hasControls
              ? t("{name}. {keys} opens the panel.", { name: applicationName, keys: PANEL_SHORTCUT })
              : applicationName
          }
        />
        <Overlays hasPanel={hasControls} hasKeys={hasKeys} />
        {hasKeys && <SpecialKeys />}
      </main>
      {layers.value.map(({ key, item: Layer }) => (
        <Layer key={key} />
      ))}
    </>
  );
}
