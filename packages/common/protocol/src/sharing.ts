export type Access = "view" | "control";

export const LONGEST_LINK_SECONDS = 30 * 86_400;

export interface LinkSummary {
  id: string;
  access: Access;
  maker: string;
  /** In milliseconds since 1970. */
  expires: number;
}

export interface ViewerSummary {
  kind: "web" | "vnc";
  address: string;
  user?: string;
  /** The link that a guest came by. */
  link?: { id: string; access: Access };
}
