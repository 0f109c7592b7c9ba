export { adviceFor } from "./advice.ts";
export { Draft, isLostWrite, removeDrafts, targetOfDraft, writeFileAtomically } from "./atomic-write.ts";
export { listFolder } from "./list-folder.ts";
export {
  forgetMounts,
  holderOf,
  isMounted,
  isMountPoint,
  isWithin,
  type Mount,
  parseMounts,
  readMounts,
  realPathOf,
} from "./mounts.ts";
export { fillRandomly } from "./random.ts";
export { readRegularFile } from "./regular-file.ts";
export { setLink } from "./set-link.ts";
export { setMode } from "./set-mode.ts";
export { decodeText, firstLine, nonEmptyLines, readTextFile, TEXT_FILE_LIMIT } from "./text.ts";
export { volumesAmong } from "./volumes.ts";
