// The messages between the server and the page.

/** It comes with every change, and at first to a page that arrives after an agent's first call. */
export interface AgentState {
  type: "agentState";
  isActing: boolean;
  isPaused: boolean;
}

export interface PauseRequest {
  type: "agentPause";
  isPaused: boolean;
}
