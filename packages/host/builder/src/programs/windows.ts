// Reads Windows programs, by the PE format.
import { CUPS, marksIn, PULSE, type WindowsFile } from "./program.ts";
import { readResources } from "./windows-resources.ts";

const MACHINES: Record<number, string> = { 332: "i386", 34404: "amd64", 43620: "arm64" };
const [CONSOLE, LIBRARY] = [3, 0x2000];
const [RESOURCES, CERTIFICATES, DOT_NET] = [2, 4, 14];

/** Wine's own modules stand behind these. */
const MARKS: Record<string, string> = Object.fromEntries(
  Object.entries({
    winmm: PULSE,
    dsound: PULSE,
    mmdevapi: PULSE,
    xaudio2_: PULSE,
    winspool: CUPS,
    PrintDlg: CUPS,
  }).flatMap(([mark, library]) => [mark, mark.toUpperCase()].map((spelling) => [spelling, library])),
);
const INSTALLERS = ["Nullsoft.NSIS", "Inno Setup", "InstallShield", ".wixburn"];

export const isWindows = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 2) === "MZ";

/** Undefined for a library, and for a program of DOS or of 16-bit Windows. */
export function readWindows(bytes: Buffer): WindowsFile | undefined {
  const number = (at: number, length: number): number =>
    at + length <= bytes.length ? bytes.readUIntLE(at, length) : 0;
  const header = number(0x3c, 4);
  const isHeaderMissing = bytes.length < 0x40 || header + 24 > bytes.length;
  if (!isHeaderMissing && bytes.toString("latin1", header, header + 4) !== "PE\0\0") return undefined;
  if (number(header + 22, 2) & LIBRARY) return undefined;
  const optional = header + 24;
  const directories = optional + (number(optional, 2) === 0x20b ? 112 : 96);
  const [table, count] = [optional + number(header + 20, 2), number(header + 6, 2)];
  const directory = (index: number, field = 0): number => number(directories + 8 * index + 4 * field, 4);
  const sections = Array.from({ length: count }, (_, index) => {
    const at = table + 40 * index;
    return { address: number(at + 12, 4), size: number(at + 16, 4), start: number(at + 20, 4) };
  });
  const memory = (wanted: number): Buffer => {
    const section = sections.find(({ address, size }) => wanted >= address && wanted < address + size);
    return bytes.subarray(section ? wanted - section.address + section.start : bytes.length);
  };
  const ends = sections.map(({ start, size }) => start + size);
  const end = Math.max(table + 40 * count, directory(CERTIFICATES) + directory(CERTIFICATES, 1), ...ends);
  return {
    format: "windows",
    architecture: MACHINES[number(header + 4, 2)] ?? "another processor",
    isConsole: number(optional + 68, 2) === CONSOLE,
    isDotNet: directory(DOT_NET) !== 0,
    isInstaller: INSTALLERS.some((mark) => bytes.includes(mark)),
    loads: marksIn(bytes, MARKS),
    translates: false,
    callsLpr: false,
    isCutOff: isHeaderMissing || end > bytes.length,
    ...readResources(memory, directory(RESOURCES)),
  };
}
