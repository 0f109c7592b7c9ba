export { adviceFor } from "./advice.ts";
export { writeFileAtomically } from "./atomic-write.ts";
export { listFolder } from "./list-folder.ts";
export { fillRandomly } from "./random.ts";
export { readRegularFile } from "./regular-file.ts";
export { setLink } from "./set-link.ts";
export { setMode } from "./set-mode.ts";
export { decodeText, firstLine, nonEmptyLines, readTextFile, TEXT_FILE_LIMIT } from "./text.ts";
