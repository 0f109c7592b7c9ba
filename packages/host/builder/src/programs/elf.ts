// Reads Linux programs and libraries, by the System V ABI.
import { ALSA, CUPS, type ElfFile, GTK_MEDIA, marksIn, PULSE, SDL } from "./program.ts";

const MACHINES: Record<number, string> = { 3: "i386", 40: "arm", 62: "amd64", 183: "arm64", 243: "riscv64" };
const [LOAD, DYNAMIC, INTERPRETER] = [1, 2, 3];
const [NEEDED, STRINGS, STRINGS_SIZE, RPATH, RUNPATH, FLAGS] = [1, 5, 10, 15, 29, 0x6ffffffb];
const [FIXED_PROGRAM, POSITION_INDEPENDENT_PROGRAM] = [2, 0x08000000];

/** Libraries that toolkits and game engines open by name, so that no table lists them. */
const OPENED = `libX11.so.6 libX11-xcb.so.1 libxcb.so.1 libXcursor.so.1 libXi.so.6 libXrandr.so.2 libXinerama.so.1
  libXext.so.6 libXfixes.so.3 libXrender.so.1 libXss.so.1 libXxf86vm.so.1 libICE.so.6 libSM.so.6 libxkbcommon.so.0
  libxkbcommon-x11.so.0 libGL.so.1 libEGL.so.1 libGLESv2.so.2 libfontconfig.so.1 libfreetype.so.6 libudev.so.1
  libwayland-client.so.0 ${ALSA} ${PULSE} ${CUPS}`;

const MARKS: Record<string, string> = {
  ...Object.fromEntries(OPENED.split(/\s+/).map((name) => [name, name])),
  "libpulse-simple.so.0": PULSE,
  "SDL2-2.0": SDL,
  gtk_media_file_: GTK_MEDIA,
  gtk_video_: GTK_MEDIA,
  gtk_print_: CUPS,
  "3Gtk14PrintOperation": CUPS,
  QPrintDialog: CUPS,
  QPrintPreviewDialog: CUPS,
  wxPrintout: CUPS,
};
const LPR_CALLS = ["\0lpr\0", "\0lpr -", "\0lp -d", "\0lpr %", "/bin/lpr\0", "\0printCommand\0", "\0psFile\0"];
const TRANSLATORS = ["bindtextdomain", "QTranslator", "KLocalizedString", "wxLocale"];

export const isElf = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "\x7fELF";

function textAt(bytes: Buffer, start: number): string {
  const text = bytes.subarray(start, start + 4096);
  return text.toString("utf8", 0, text.includes(0) ? text.indexOf(0) : text.length);
}

/** Throws a RangeError if a table lies beyond the end. */
function readTables(bytes: Buffer) {
  const width = bytes[4] === 2 ? 8 : 4;
  const word = (at: number): number => (width === 8 ? Number(bytes.readBigUInt64LE(at)) : bytes.readUInt32LE(at));
  const [segmentsAt, sectionsAt, sizesAt] = [word(24 + width), word(24 + 2 * width), 30 + 3 * width];
  const size = (index: number): number => bytes.readUInt16LE(sizesAt + 2 * index);
  const segments = Array.from({ length: size(1) }, (_, index) => {
    const at = segmentsAt + index * size(0);
    return {
      type: bytes.readUInt32LE(at),
      start: word(at + width),
      address: word(at + 2 * width),
      size: word(at + 4 * width),
    };
  });
  const dynamic = segments.find(({ type }) => type === DYNAMIC) ?? { start: 0, size: 0 };
  const tags: [number, number][] = [];
  for (let at = dynamic.start; at < dynamic.start + dynamic.size && word(at) !== 0; at += 2 * width) {
    tags.push([word(at), word(at + width)]);
  }
  const ends = segments.filter(({ type }) => type === LOAD).map(({ start, size }) => start + size);
  return { segments, tags, end: Math.max(sectionsAt + size(2) * size(3), ...ends) };
}

export function readElf(bytes: Buffer): ElfFile {
  const isLittleEndian = bytes[5] === 1;
  const machine = bytes.length >= 20 && isLittleEndian ? bytes.readUInt16LE(18) : 0;
  const file: ElfFile = {
    format: "elf",
    architecture: MACHINES[machine] ?? "another processor",
    isExecutable: true,
    isAppImage: bytes.toString("latin1", 8, 10) === "AI",
    interpreter: undefined,
    needed: [],
    searchPath: [],
    glibc: 0,
    usesQtIconTheme: false,
    loads: [],
    translates: false,
    callsLpr: false,
    isCutOff: isLittleEndian,
  };
  if (!isLittleEndian) return file;
  let tables: ReturnType<typeof readTables>;
  try {
    tables = readTables(bytes);
  } catch (error) {
    if (error instanceof RangeError) return file;
    throw error;
  }
  const { segments, tags, end } = tables;
  const values = (...wanted: number[]): number[] =>
    tags.flatMap(([tag, value]) => (wanted.includes(tag) ? [value] : []));
  const [[address = 0], [length = 0], [flags = 0]] = [values(STRINGS), values(STRINGS_SIZE), values(FLAGS)];
  const holder = segments.find(
    (each) => each.type === LOAD && address >= each.address && address < each.address + each.size,
  );
  const strings = bytes.subarray(holder ? address - holder.address + holder.start : bytes.length).subarray(0, length);
  const loader = segments.find(({ type }) => type === INTERPRETER);
  const versions = [...strings.toString("latin1").matchAll(/\0GLIBC_2\.(\d+)/g)].map((match) => Number(match[1]));
  return {
    ...file,
    isExecutable: Boolean(loader || flags & POSITION_INDEPENDENT_PROGRAM) || bytes.readUInt16LE(16) === FIXED_PROGRAM,
    interpreter: loader && textAt(bytes, loader.start),
    needed: values(NEEDED).map((at) => textAt(strings, at)),
    searchPath: values(RPATH, RUNPATH).flatMap((at) => textAt(strings, at).split(":")),
    glibc: versions.reduce((a, b) => Math.max(a, b), 0),
    usesQtIconTheme: strings.includes("5QIcon9fromTheme"),
    loads: marksIn(bytes, MARKS),
    translates: TRANSLATORS.some((mark) => strings.includes(mark)),
    callsLpr: LPR_CALLS.some((mark) => bytes.includes(mark)),
    isCutOff: end > bytes.length,
  };
}
