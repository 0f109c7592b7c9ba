export type { Adaptation, Adapter, Invocation } from "./adaptation.ts";
export { baseFlavour } from "./base-flavour.ts";
export { makeFolder, makeUserFolder, tryTo } from "./boot/folders.ts";
export { runHelper } from "./boot/packages.ts";
export { requireSuccess, type Step, scriptOptions, scriptStep } from "./boot/steps.ts";
export { clearTmp } from "./boot/temporary-folders.ts";
export { isUntouchedRun } from "./built-ins/service-stand-ins.ts";
export { isSingledOut, standingOf, textOf } from "./built-ins/stand-in.ts";
export { answerWhileWaiting } from "./control/channels.ts";
export { lostProtection, outranksDefault } from "./environment/protection.ts";
export { checkVariableSize, shellQuote } from "./environment/variable-store.ts";
export {
  type Amendment,
  type BootStep,
  type BuiltInService,
  type BuiltInVariable,
  type Context,
  combineFlavours,
  type Flavour,
  type SwitchedOn,
  type WayIn,
} from "./flavour.ts";
export { type AppUser, PROBE_NAME } from "./identity/app-user.ts";
export { canSwitchUser } from "./identity/capabilities.ts";
export { ownIdentity } from "./identity/identity.ts";
export { requireWritableSystem } from "./identity/needs-root.ts";
export { findPlantedLink } from "./identity/planted-links.ts";
export { Log } from "./log.ts";
export { adviseOnAccess } from "./ownership/access-advice.ts";
export { dataMounts } from "./ownership/closed-mounts.ts";
export { willBeHandedOver } from "./ownership/config-ownership.ts";
export type { ServiceDefinition } from "./services/definition.ts";
export { isRunnable } from "./services/load-services.ts";
export { defaultService } from "./services/read-service.ts";
export { supervise } from "./supervise.ts";
