// Reads Java's archives, by the JAR File Specification.
import { unzipSync } from "fflate";
import { pngSize } from "../png-size.ts";
import { ALSA, CUPS, type JarFile, marksIn } from "./program.ts";

/** The signature of a zip file's last record. */
export const ZIP_END = "PK\x05\x06";
const MANIFEST = "META-INF/MANIFEST.MF";
/** A class file's version is Java's plus this. */
const CLASS_VERSION_OFFSET = 44;
const [LARGEST_ENTRY, MOST_UNPACKED] = [4e6, 200e6];
const JAVA_FX = "javafx/application/Application";

const TITLES = ["application-name", "implementation-title", "bundle-name", "specification-title"];
/** What build tools put there: a placeholder, the id of a Java package or of a Maven artifact, or their own name. */
const NO_TITLE = /^%|\$\{|^[a-z]+(\.\w+){2,}$|^[a-z\d]+(-[a-z\d]+)+$|^Java (Runtime|Platform)|^Gradle\b/;

const MARKS: Record<string, string> = {
  "javax/sound/": ALSA,
  "java/awt/print/PrinterJob": CUPS,
  "javax/print/": CUPS,
  "org/eclipse/swt/widgets/": "libgtk-3.so.0",
  [JAVA_FX]: "libgtk-3.so.0",
  "org/lwjgl/": "libGL.so.1",
  "com/jogamp/opengl/": "libGL.so.1",
};

/** The main section, by names in small letters. A line that starts with a space goes on from the one before. */
export function parseManifest(bytes: Uint8Array): Map<string, string> {
  // A line may break in the middle of a character.
  const joined = Buffer.from(
    Buffer.from(bytes).toString("latin1").replace(/\r\n?/g, "\n").replaceAll("\n ", ""),
    "latin1",
  );
  const [main = ""] = new TextDecoder().decode(joined).split("\n\n");
  return new Map(
    [...main.matchAll(/^([\w-]+): *([^\n]*)/gm)].map(([, name = "", value = ""]) => [name.toLowerCase(), value.trim()]),
  );
}

/** The largest square picture that is named like a logo or like the application. */
function iconOf(entries: [string, Buffer][], words: string[]): Buffer | undefined {
  const rated = entries.flatMap(([path, bytes]) => {
    const size = pngSize(bytes);
    if (!size?.isSquare) return [];
    const name = path.toLowerCase().replace(/^.*\/|\.png$|[^a-z]/g, "");
    const rest = words.reduce((left, word) => left.replace(word, ""), name);
    const isNamed = name.length > 1 && /^(app(lication)?|main|program)?(icon|logo)?x?$/.test(rest);
    return isNamed ? [{ bytes, width: size.width }] : [];
  });
  return rated.sort((a, b) => b.width - a.width)[0]?.bytes;
}

/** Java's launchers for Linux and Windows often stand in front of the jar, whose offsets still count from its own start. */
function withoutLauncher(bytes: Buffer): Buffer {
  const end = bytes.lastIndexOf(ZIP_END);
  if (end < 0 || end + 20 > bytes.length) return bytes;
  return bytes.subarray(Math.max(0, end - bytes.readUInt32LE(end + 12) - bytes.readUInt32LE(end + 16)));
}

function entriesOf(bytes: Buffer): Record<string, Uint8Array> | undefined {
  let budget = MOST_UNPACKED;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (originalSize > LARGEST_ENTRY) return false;
    if (name.toUpperCase() === MANIFEST) return true;
    if (!/\.(class|png)$/.test(name) || name.startsWith("META-INF/versions/")) return false;
    budget -= originalSize;
    return budget > 0;
  };
  try {
    return unzipSync(withoutLauncher(bytes), { filter });
  } catch {
    return undefined;
  }
}

/** `stem` is the file's name without its version and its ending. */
export function readJar(bytes: Buffer, stem: string): JarFile {
  const unpacked = entriesOf(bytes);
  const entries = Object.entries(unpacked ?? {}).map(([path, body]): [string, Buffer] => [
    path,
    Buffer.from(body.buffer, body.byteOffset, body.length),
  ]);
  const manifest = parseManifest(entries.find(([path]) => path.toUpperCase() === MANIFEST)?.[1] ?? new Uint8Array());
  const first = (...names: string[]): string | undefined => names.map((name) => manifest.get(name)).find(Boolean);
  const mainClass = first("main-class");
  const mainPath = `${mainClass?.replaceAll(".", "/")}.class`;
  const classes = entries.filter(([path]) => path.endsWith(".class"));
  const main = classes.find(([path]) => path === mainPath)?.[1];
  const name = TITLES.map((key) => manifest.get(key)).find((title) => title && !NO_TITLE.test(title));
  const words = [stem, name, mainClass?.replace(/.*\./, "")].flatMap(
    (word) => word?.toLowerCase().replace(/[^a-z]/g, "") || [],
  );
  const mentionsJavaFx = classes.some(([, body]) => body.includes(JAVA_FX));
  const loads = [...new Set(classes.flatMap(([, body]) => marksIn(body, MARKS)))];
  return {
    format: "jar",
    mainClass,
    classPath: first("class-path")?.split(/ +/) ?? [],
    java: main && main.length >= 8 ? main.readUInt16BE(6) - CLASS_VERSION_OFFSET : 0,
    needsJavaFx: mentionsJavaFx && !bytes.includes(`${JAVA_FX}.class`),
    name,
    version: first("implementation-version", "bundle-version", "specification-version"),
    icon: mainClass ? iconOf(entries, words) : undefined,
    loads,
    callsLpr: loads.includes(CUPS),
    translates: false,
    isCutOff: unpacked === undefined,
  };
}
