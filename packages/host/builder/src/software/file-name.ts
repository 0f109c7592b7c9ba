import { posix } from "node:path";

const ENDING = /(\.tar)?\.(deb|appimage|zip|7z|jar|exe|sh|py|tar|t?gz|t?xz|t?bz2?|t?zst|bin)$/i;
/** What a browser adds to a second download. */
const COPY_NUMBER = / ?\(\d+\)(?=\.|$)/;
const PLATFORM =
  /[-_. ](x86[-_]64|x86|x64|amd64|aarch64|arm64|i[36]86|(32|64)-?bit|linux\d*|win(dows|32|64)?|gnu|musl|unknown|portable|standalone|latest|stable|jar-with-dependencies|all|bin)(?=[-_. ]|$)/gi;
const VERSION =
  /(?:[-_. ]v?|(?<=[a-z]))(\d+(?:\.\d+)+(?:[-~.]?(?:alpha|beta|rc|esr)\.?\d*|[a-z]\d*(?![a-z]))?)|[-_ ]v?(\d+)(?=$|[-_ ])/i;

/** Takes a download's name apart, such as "Krita-5.2.6-x86_64.AppImage". */
export function parseFileName(path: string): { stem: string; version: string | undefined } {
  const name = posix.basename(path).replace(COPY_NUMBER, "").replace(ENDING, "").replace(PLATFORM, "");
  const match = VERSION.exec(name);
  return { stem: name.slice(0, match?.index) || name, version: match?.[1] ?? match?.[2] };
}

/** A name that suits a folder, an image and a compose service. */
export function slugOf(name: string): string {
  const letters = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (letters.match(/[a-z0-9]+/g) ?? ["app"]).join("-").slice(0, 60).replace(/-$/, "");
}
