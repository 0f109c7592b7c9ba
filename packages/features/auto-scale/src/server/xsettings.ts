// The property of the freedesktop.org XSETTINGS protocol, and the X resources that say the same to older programs.

const [USUAL_DPI, MOST_DPI] = [96, 1000];
/** The browser draws the pointer, in CSS pixels. Toolkits would otherwise make it grow with the dots per inch. */
const CURSOR_SIZE = 24;
const DPI_UNITS = 1024;
const [HEAD_BYTES, SERIAL_AT, COUNT_AT] = [12, 4, 8];

/** GTK scales by whole numbers, and its text by the rest. Firefox and Chromium multiply the two. */
export const wholeScale = (scale: number): number => Math.floor(scale + 0.25);

/** `baseDpi` is what the image has at a scale of 1. */
export function settingsFor(scale: number, baseDpi: number): Record<string, number> {
  const dpi = Math.round(baseDpi * scale);
  return {
    "Gdk/WindowScalingFactor": wholeScale(scale),
    "Gdk/UnscaledDPI": Math.round((dpi * DPI_UNITS) / wholeScale(scale)),
    "Xft/DPI": dpi * DPI_UNITS,
  };
}

/** All values are integers. Zeros stand for the byte order, which is little-endian, and for that type. */
export function encodeSettings(settings: Record<string, number>, serial: number): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(serial, SERIAL_AT);
  head.writeUInt32LE(Object.keys(settings).length, COUNT_AT);
  const records = Object.entries(settings).map(([name, value]) => {
    const afterName = 4 + Math.ceil(name.length / 4) * 4;
    const record = Buffer.alloc(afterName + 8);
    record.writeUInt16LE(name.length, 2);
    record.write(name, 4, "latin1");
    record.writeUInt32LE(serial, afterName);
    record.writeInt32LE(value, afterName + 4);
    return record;
  });
  return Buffer.concat([head, ...records]);
}

export const serialOf = (property: Buffer): number =>
  property.length >= HEAD_BYTES ? property.readUInt32LE(SERIAL_AT) : 0;

export function dpiIn(resources: string): number {
  const dpi = Number(/^Xft\.dpi:(.*)/m.exec(resources)?.[1]);
  return dpi >= 1 && dpi <= MOST_DPI ? Math.round(dpi) : USUAL_DPI;
}

/** The text of RESOURCE_MANAGER with this Xft.dpi. A size that the image has given the pointer stays. */
export function withDpi(resources: string, dpi: number): string {
  const lines = resources.split("\n").filter((line) => line !== "" && !line.startsWith("Xft.dpi:"));
  if (!lines.some((line) => line.startsWith("Xcursor.size:"))) lines.push(`Xcursor.size:\t${CURSOR_SIZE}`);
  return `${[...lines, `Xft.dpi:\t${dpi}`].join("\n")}\n`;
}
