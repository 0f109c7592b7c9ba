// The messages between the server and the page.

/** The furthest that one step goes along each axis, in pixels. */
export const LONGEST_STEP = 10_000;
/** X's buttons 1 to 9: left, middle, right, the wheel's four directions, back and forward. */
export const BUTTON_COUNT = 9;

/** This viewer may capture the pointer. */
export type Offer = { type: "pointerOffer" };

/** The pointer moves by this much, and then these buttons are down. The lowest bit is button 1. */
export type Step = { type: "pointerStep"; x: number; y: number; buttons: number };
