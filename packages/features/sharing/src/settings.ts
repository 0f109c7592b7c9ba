import { type Feature, hasLogin } from "@baseimage-gui/settings";

/** Whoever can log in can invite a guest, so it has no settings of its own. */
export const feature: Feature = { name: "share links", settings: {}, isOn: hasLogin, flag: "sharing" };
