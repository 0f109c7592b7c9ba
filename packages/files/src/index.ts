export { writeFileAtomically } from "./atomic-write.ts";
export { listFolder } from "./list-folder.ts";
export { decodeText, firstLine, nonEmptyLines, readTextFile, TEXT_FILE_LIMIT } from "./text.ts";
