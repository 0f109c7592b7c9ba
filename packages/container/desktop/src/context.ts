import type { Settings } from "@baseimage-gui/settings";
import type { BuiltInService, Context, Flavour } from "@baseimage-gui/supervisor";

export type DesktopContext = Context<Settings>;
export type DesktopFlavour = Flavour<Settings>;
export type DesktopService = BuiltInService<Settings>;
