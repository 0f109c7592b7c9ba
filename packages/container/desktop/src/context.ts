import type { Settings } from "@baseimage-gui/settings";
import type { BuiltInService, Context, Flavour } from "@baseimage-gui/supervisor";

export type DesktopContext<Values = Settings> = Context<Values>;
export type DesktopFlavour = Flavour<Settings>;
export type DesktopService<Values = Settings> = BuiltInService<Values>;
