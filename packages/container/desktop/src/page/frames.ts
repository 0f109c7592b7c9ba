// The window frames' measures, at DISPLAY_SCALE.

const BUTTON_PIXELS = 10;

/** For Openbox's rc.xml. */
export const scaleFonts = (configuration: string, scale: number): string =>
  configuration.replace(/(?<=<size>)\d+(?=<\/size>)/g, (size) => String(Math.round(Number(size) * scale)));

function bitmap(size: number, isSet: (x: number, y: number) => boolean): string {
  const rowBytes = Math.ceil(size / 8);
  const bytes = Array.from({ length: rowBytes * size }, (_, at) => {
    const [left, y] = [(at % rowBytes) * 8, Math.floor(at / rowBytes)];
    let byte = 0;
    for (let bit = 0; bit < 8 && left + bit < size; bit++) if (isSet(left + bit, y)) byte |= 1 << bit;
    return `0x${byte.toString(16).padStart(2, "0")}`;
  });
  return `#define b_width ${size}\n#define b_height ${size}\nstatic unsigned char b_bits[] = {\n${bytes.join(", ")} };\n`;
}

/** The files of an Openbox theme. Its own buttons are six pixels wide at any scale, so these are drawn to size. */
export function themeFiles(themerc: string, scale: number): Record<string, string> {
  const [size, line] = [Math.round(BUTTON_PIXELS * scale), Math.floor(scale)];
  const last = size - 1;
  return {
    themerc: themerc.replace(/(?<=^[\w.]+\.(?:width|height): )\d+/gm, (pixels) => String(Math.floor(+pixels * scale))),
    "close.xbm": bitmap(size, (x, y) => Math.abs(x - y) < line || Math.abs(x + y - last) < line),
    "max.xbm": bitmap(size, (x, y) => Math.min(x, y, last - x, last - y) < line),
  };
}
