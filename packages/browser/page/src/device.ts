export const hasTouch = navigator.maxTouchPoints > 0 || "ontouchstart" in document.documentElement;
/** A phone or a tablet, as opposed to a laptop with a touch screen. */
export const isHandheld = matchMedia("(pointer: coarse)").matches;
export const isApple = /Mac|iPhone|iPad/.test(navigator.platform);
export const isLinux = /Linux/.test(navigator.platform);
