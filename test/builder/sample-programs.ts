// The smallest files that the formats allow. They cannot run: the applications' suite has real ones.
import { zipSync } from "fflate";

const numbers = (width, ...values) =>
  Buffer.concat(values.map((value) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer, 0, width)));
const padded = (bytes) => Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);

/** A 64-bit program whose one segment is the whole file. `text` is anything else that it holds. */
export function elf({ needed = [], searchPath = "", machine = 62, isLibrary = false, text = "" } = {}) {
  const strings = ["", ...needed, searchPath, text].map((each) => `${each}\0`);
  const at = (index) => Buffer.byteLength(strings.slice(0, index).join(""));
  const tags = [...needed.flatMap((_, index) => [1, at(index + 1)]), 29, at(needed.length + 1)];
  const [dynamic, length] = [64 + 2 * 56, 8 * (tags.length + 6)];
  const size = dynamic + length + at(strings.length);
  return Buffer.concat([
    Buffer.from("\x7fELF\x02\x01\x01".padEnd(16, "\0"), "latin1"),
    numbers(2, isLibrary ? 3 : 2, machine, 1, 0),
    numbers(8, 0, 64, 0),
    numbers(2, 0, 0, 64, 56, 2, 0, 0, 0),
    numbers(8, 1, 0, 0, 0, size, size, 0, 2, dynamic, dynamic, 0, length, length, 0),
    numbers(8, ...tags, 5, dynamic + length, 10, at(strings.length), 0, 0),
    Buffer.from(strings.join("")),
  ]);
}

const [SECTION_START, SECTION_ADDRESS] = [512, 4096];

function resourceTree(resources) {
  const folder = (entries) =>
    Buffer.concat([numbers(4, 0, 0, 0), numbers(2, 0, entries.length), numbers(4, ...entries.flat())]);
  const branchAt = (index) => 16 + 8 * resources.length + 64 * index;
  let next = SECTION_ADDRESS + branchAt(resources.length);
  const branches = resources.flatMap(([, bytes], index) => {
    const leaf = numbers(4, next, bytes.length, 0, 0);
    next += padded(bytes).length;
    return [folder([[1, 2 ** 31 + branchAt(index) + 24]]), folder([[0x409, branchAt(index) + 48]]), leaf];
  });
  const top = folder(resources.map(([type], index) => [type, 2 ** 31 + branchAt(index)]));
  return Buffer.concat([top, ...branches, ...resources.map(([, bytes]) => padded(bytes))]);
}

/** `texts` are those of its version resource, and `icon` is a PNG. */
export function exe({ machine = 0x8664, texts = {}, icon, isConsole = false, isDotNet = false } = {}) {
  const wide = (text) => Buffer.from(`${text}\0`, "utf16le");
  const version = Object.entries(texts).flatMap(([key, value]) => [
    padded(Buffer.concat([numbers(2, 0, value.length, 1), wide(key)])),
    padded(wide(value)),
  ]);
  const icons = icon
    ? [
        [3, icon],
        [14, Buffer.concat([numbers(2, 0, 1, 1, 0, 0, 1, 32), numbers(4, icon.length), numbers(2, 1)])],
      ]
    : [];
  const tree = resourceTree([...icons, [16, Buffer.concat(version)]]);
  const header = Buffer.alloc(SECTION_START);
  const fields = {
    0: Buffer.from("MZ"),
    60: numbers(4, 64, 0x4550),
    68: numbers(2, machine, 1),
    84: numbers(2, 240, 0, 0x20b),
    156: numbers(2, isConsole ? 3 : 2),
    216: numbers(4, SECTION_ADDRESS),
    312: numbers(4, Number(isDotNet)),
    340: numbers(4, SECTION_ADDRESS, tree.length, SECTION_START),
  };
  for (const [at, bytes] of Object.entries(fields)) bytes.copy(header, Number(at));
  return Buffer.concat([header, tree]);
}

/** Its main class is for this version of Java, and mentions `text`. */
export function jar(manifest, { java = 17, text = "", files = {} } = {}) {
  const main = Buffer.concat([Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, java + 44]), Buffer.from(text)]);
  return Buffer.from(zipSync({ "META-INF/MANIFEST.MF": Buffer.from(manifest), "app/Main.class": main, ...files }));
}
