import { listFolder } from "@baseimage-gui/files";
import { CUSTOM_FOLDER } from "@baseimage-gui/protocol";

/** The start has warned of a folder that cannot be read. */
function namesIn(folder: string): string[] {
  try {
    return listFolder(folder).map(({ name }) => name);
  } catch {
    return [];
  }
}

/** Links to the image's own style sheets and scripts beside a page. The page runs the scripts once it is ready. */
export function customLinks(pageFolder: string): string {
  return namesIn(`${pageFolder}/${CUSTOM_FOLDER}`)
    .map((name) => {
      const href = `${CUSTOM_FOLDER}/${encodeURIComponent(name)}`;
      if (/^[^.].*\.css$/i.test(name)) return `<link rel="stylesheet" href="${href}" />`;
      return /^[^.].*\.m?js$/i.test(name) ? `<link rel="modulepreload" href="${href}" data-custom />` : "";
    })
    .join("");
}
