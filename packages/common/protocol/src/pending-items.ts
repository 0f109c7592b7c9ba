// How a feature's WebSocket keeps a page's list of things that wait for an answer, such as links, like the server's.

export interface PendingItem {
  /** An item replaces an earlier one with the same id. */
  id: number | string;
}

/** The first message, and one after each removal. The page drops the items that are not among these. */
export interface PendingIds {
  type: "pending";
  ids: PendingItem["id"][];
}
