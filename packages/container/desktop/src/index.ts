// What the supervisor's entry point and the features build on.
export { formerService } from "./access/former-services.ts";
export type { DesktopContext, DesktopService } from "./context.ts";
export { displaySocket } from "./display/display-number.ts";
export { readVncParameters } from "./display/x-connection.ts";
export { xvncOption } from "./display/xvnc-options.ts";
export { type BootFeature, bootFeature } from "./features.ts";
export { desktopFlavour, flavourWith, variablesWith } from "./flavour.ts";
export { removePipesAmong } from "./named-pipes.ts";
export { when } from "./variables.ts";
export { openboxPaths } from "./windows/openbox.ts";
