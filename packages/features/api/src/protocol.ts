// The messages between the server and the page.

/** It comes with every change, and at first to a page that arrives during a pause or after an agent's first call. */
export interface AgentState {
  type: "agentState";
  isActing: boolean;
  isPaused: boolean;
  /** False if a restart would undo the last change of `isPaused`. */
  isSaved: boolean;
}

export interface PauseRequest {
  type: "agentPause";
  isPaused: boolean;
}
