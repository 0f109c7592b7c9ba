import { type Signal, useSignal } from "@preact/signals";
import { ChevronDown, Clipboard, LogOut, type LucideIcon, Settings2, X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { AppIcon } from "../components/app-icon.tsx";
import { IconButton } from "../components/icon-button.tsx";
import { Tray } from "../components/tray.tsx";
import { logOut } from "../connection/logout.ts";
import { isConnected } from "../connection/state.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { viewport } from "../screen/elements.ts";
import { sections } from "../slots.ts";
import { isRemembered, webData } from "../web-data.ts";
import { ClipboardBox } from "./clipboard-box.tsx";
import { Handle } from "./handle.tsx";
import { introduce } from "./introduction.ts";
import { Settings } from "./settings.tsx";
import { closePanel, isOpen, panelOffset, showsClipboard } from "./state.ts";
import { Tools } from "./tools.tsx";
import { WindowList } from "./window-list.tsx";

/** In a narrower window, the open panel may leave no room for the card that says why the connection has ended. */
const ROOMY_PIXELS = 1100;

function onConnection(connected: boolean): void {
  // By then the picture has been scaled.
  if (connected) queueMicrotask(introduce);
  else if (isOpen.value && innerWidth < ROOMY_PIXELS) closePanel();
}

function closeOnPressBeside(): void {
  // Not on `pointerdown`, which comes before the second click of a double click is known as such.
  for (const name of ["mousedown", "touchstart"]) viewport.addEventListener(name, closePanel, true);
  // A dialog moves when the panel closes, so the click must have arrived first.
  addEventListener(
    "click",
    ({ target }) => (target as Element).matches(".overlays, .centre, .centre *") && closePanel(),
    true,
  );
}

interface FoldProps {
  label: string;
  icon: LucideIcon;
  isShown: Signal<boolean>;
  children: ComponentChildren;
}

function Fold({ label, icon: Icon, isShown, children }: FoldProps): JSX.Element {
  const toggle = (): void => {
    isShown.value = !isShown.value;
  };
  return (
    <div class="fold">
      <button type="button" aria-expanded={isShown.value} onClick={toggle}>
        <Icon size={16} />
        <span>{label}</span>
        <ChevronDown size={16} class="chevron" />
      </button>
      {isShown.value && <div class="fold-body">{children}</div>}
    </div>
  );
}

function Versions(): JSX.Element | null {
  const { applicationName, applicationVersion, dockerImageVersion } = webData();
  if (!applicationVersion && !dockerImageVersion) return null;
  return (
    <footer class="hint" translate={false}>
      {applicationVersion && <p>{`${applicationName} v${applicationVersion}`}</p>}
      {dockerImageVersion && <p>{`Docker Image v${dockerImageVersion}`}</p>}
    </footer>
  );
}

export function Panel(): JSX.Element {
  const showsSettings = useSignal(false);
  const { applicationName, webAuthSupport } = webData();
  useEffect(() => {
    closeOnPressBeside();
    return isConnected.subscribe(onConnection);
  }, []);
  return (
    <section class="dock" aria-label={t("Controls")}>
      {!isOpen.value && <Handle />}
      {isOpen.value && (
        <div class="panel" tabIndex={-1} style={{ "--offset": `${panelOffset.value}px` }}>
          <header>
            <AppIcon />
            <h2 title={applicationName} translate={false}>
              {applicationName}
            </h2>
            {(isRemembered.value || webAuthSupport) && (
              <IconButton label={t("Log out")} icon={LogOut} onClick={logOut} />
            )}
            <IconButton label={t("Close the panel")} icon={X} onClick={closePanel} />
          </header>
          <Tools />
          {sections.value.map(({ key, item: Section }) => (
            <div key={key} class="section">
              <Section />
            </div>
          ))}
          <WindowList />
          <Tray describe={(name) => t("Tray icon: {name}", { name })} />
          {isConnected.value && !preferences.viewOnly.value && (
            <Fold label={t("Clipboard")} icon={Clipboard} isShown={showsClipboard}>
              <ClipboardBox />
            </Fold>
          )}
          <Fold label={t("Settings")} icon={Settings2} isShown={showsSettings}>
            <Settings />
          </Fold>
          <Versions />
        </div>
      )}
    </section>
  );
}
