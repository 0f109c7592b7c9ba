// The messages between the server and the page.

/** The scales that a window can change to while it is open. */
export type Scales = "none" | "whole" | "any";

/** What all open windows can do. The page chooses the screen's density from these. */
export type Ability = { type: "scaleAbility"; scales: Scales };

export interface Claim {
  /** The screen's pixels for each CSS pixel of the page that gave the screen its size. */
  density: number;
  /** False once the viewer has left "Resize to fit". */
  canResize: boolean;
}

/** Without a claim, the screen's size is not this page's. */
export type Report = { type: "scaleReport"; claim?: Claim };
