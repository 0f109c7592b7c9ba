import { addBadge, addSection, type ChannelClient, isConnected, t, toast, viewOnly } from "@baseimage-gui/page";
import { signal } from "@preact/signals";
import { Bot, BotOff } from "lucide-preact";
import type { JSX } from "preact";
import type { AgentState, PauseRequest } from "../protocol.ts";

const state = signal<AgentState | undefined>(undefined);
let connection: ChannelClient | undefined;

export function takeState(news: AgentState, client: ChannelClient): void {
  connection = client;
  const before = state.peek();
  if (!news.isSaved && !viewOnly.peek() && (before?.isSaved !== false || before.isPaused !== news.isPaused)) {
    const warning = news.isPaused
      ? t("The pause could not be saved. A restart of the container would resume the agent.")
      : t("Resuming could not be saved. A restart of the container would pause the agent again.");
    toast(warning, { kind: "error" });
  }
  state.value = news;
}

const pause = (isPaused: boolean): void => connection?.sendMessage<PauseRequest>({ type: "agentPause", isPaused });
const mayPause = (): boolean => state.value !== undefined && !viewOnly.value;

/** Over the screen, since the panel is mostly closed, and a kiosk has none. */
function Badge(): JSX.Element | null {
  const { isActing, isPaused } = state.value ?? {};
  if (!isConnected.value || !(isActing || isPaused)) return null;
  return (
    <div class="badge agent-badge">
      {isPaused ? <BotOff size={16} /> : <Bot size={16} />}
      <span>{isPaused ? t("The agent is paused") : t("An agent is acting")}</span>
      {mayPause() && (
        <button type="button" class="button" onClick={() => pause(!isPaused)}>
          {isPaused ? t("Resume") : t("Pause")}
        </button>
      )}
    </div>
  );
}

/** For the time between an agent's turns, when the badge has gone. */
function Switch(): JSX.Element | null {
  if (!mayPause()) return null;
  const isPaused = state.value?.isPaused;
  return (
    <label class="setting agent-switch">
      <BotOff size={18} />
      {t("Pause the agent")}
      <input type="checkbox" class="switch" checked={isPaused} onChange={() => pause(!isPaused)} />
    </label>
  );
}

export function start(): typeof takeState {
  addBadge(Badge);
  addSection(Switch);
  // A server that has started anew says nothing unless the agent is paused, or calls.
  let wasConnected = false;
  isConnected.subscribe((isNow) => {
    if (wasConnected && !isNow) state.value = undefined;
    wasConnected = isNow;
  });
  return takeState;
}
