/** A pending item of /ws-notification. */
export interface Notice {
  type: "notice";
  /** A notice replaces an earlier one with the same id. */
  id: number;
  /** Tells a notice that is posted again from one that is only sent again. */
  postedAt: number;
  summary: string;
  body: string;
  actions: { key: string; label: string }[];
  /** It should stay until the user has dealt with it. */
  stays: boolean;
}

/** With `action`, the user chose that one; without, the notice was dismissed. */
export interface Answer {
  action?: string;
}
