import { type Signal, useSignal } from "@preact/signals";
import { ChevronDown, Clipboard, LogOut, type LucideIcon, Settings2, X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import { AppIcon } from "../components/app-icon.tsx";
import { IconButton } from "../components/icon-button.tsx";
import { Tray } from "../components/tray.tsx";
import { isConnected } from "../connection/state.ts";
import { logOut } from "../connection/vnc-session.ts";
import { t } from "../languages/index.ts";
import { preferences } from "../preferences.ts";
import { remember } from "../remember.ts";
import { viewport } from "../screen/elements.ts";
import { sections } from "../slots.ts";
import { isRemembered, webData } from "../web-data.ts";
import { ClipboardBox } from "./clipboard-box.tsx";
import { Handle } from "./handle.tsx";
import { Settings } from "./settings.tsx";
import { closePanel, isOnRight, isOpen, openPanel, showsClipboard } from "./state.ts";
import { Tools } from "./tools.tsx";
import { WindowList } from "./window-list.tsx";

const INTRODUCTION_MS = 2000;

const isIntroduced = remember("panel_seen", false);

/** On a first visit the panel shows itself for a moment, or for longer if the user turns to it. */
function introduce(): void {
  if (isIntroduced.value) return;
  isIntroduced.value = true;
  openPanel();
  const isInUse = (): boolean => document.querySelector(".panel:is(:hover, :focus-within)") !== null;
  const timer = setTimeout(() => isInUse() || closePanel(), INTRODUCTION_MS);
  // The timer is not for a panel that the user has opened again.
  isOpen.subscribe((open) => open || clearTimeout(timer));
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
    viewport.addEventListener("pointerdown", closePanel);
    return isConnected.subscribe((connected) => connected && introduce());
  }, []);
  return (
    <aside
      class={isOnRight.value ? "dock right" : "dock"}
      aria-label={t("Controls")}
      onKeyDown={({ key }) => key === "Escape" && closePanel()}
    >
      {!isOpen.value && <Handle />}
      {isOpen.value && (
        <div class="panel" tabIndex={-1}>
          <header>
            <AppIcon />
            <h2 title={applicationName} translate={false}>
              {applicationName}
            </h2>
            {isRemembered.value && <IconButton label={t("Log out")} icon={LogOut} onClick={logOut} />}
            {webAuthSupport && (
              <IconButton label={t("Log out")} icon={LogOut} onClick={() => location.assign("logout")} />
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
    </aside>
  );
}
