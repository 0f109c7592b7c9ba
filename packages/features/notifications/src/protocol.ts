// The JSON messages of /ws-notification.

export interface Notice {
  type: "notice";
  /** A notice replaces an earlier one with the same id. */
  id: number;
  summary: string;
  body: string;
  actions: { key: string; label: string }[];
  /** It should stay until the user has dealt with it. */
  stays: boolean;
}

export type ToPage = Notice | { type: "withdrawn"; id: number };

/** With `action`, the user chose that one; without, the notice was dismissed. */
export interface FromPage {
  id: number;
  action?: string;
}
