export { baseFlavour } from "./base-flavour.ts";
export { makeFolder, makeUserFolder, tryTo } from "./boot/folders.ts";
export { runHelper } from "./boot/packages.ts";
export { loadEnvironment } from "./environment/load-environment.ts";
export {
  type BootStep,
  type BuiltInService,
  type BuiltInVariable,
  type Context,
  combineFlavours,
  type Flavour,
} from "./flavour.ts";
export type { AppUser } from "./identity/app-user.ts";
export { canSwitchUser } from "./identity/capabilities.ts";
export { requireWritableSystem } from "./identity/needs-root.ts";
export { supervise } from "./supervise.ts";
