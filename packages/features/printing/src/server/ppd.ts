import { LONGEST_SIDE, PAPERS, type Paper, SHORTEST_SIDE } from "../papers.ts";
import { DOTS_PER_INCH, MARGIN, MODEL } from "./description.ts";

const LABELS: Record<string, string> = { EnvDL: "Envelope DL", Env10: "Envelope #10" };

/** The printer's description in Adobe's PPD format 4.3, from which GTK, Qt and LibreOffice take the papers. */
export function ppdFile(defaultPaper: Paper): string {
  const perPaper = (key: string, value: (width: number, height: number) => string): string[] => [
    `*Default${key}: ${defaultPaper.name}`,
    ...PAPERS.map(
      ({ name, width, height }) =>
        `*${key} ${name}/${LABELS[name] ?? name}: "${value(Math.round(width), Math.round(height))}"`,
    ),
  ];
  const paperChoice = (key: string): string[] => [
    `*OpenUI *${key}/Paper Size: PickOne`,
    `*OrderDependency: 10 AnySetup *${key}`,
    ...perPaper(key, (width, height) => `<</PageSize[${width} ${height}]>>setpagedevice`),
    `*CloseUI: *${key}`,
  ];
  return [
    '*PPD-Adobe: "4.3"',
    '*FormatVersion: "4.3"',
    '*FileVersion: "1.0"',
    "*LanguageVersion: English",
    "*LanguageEncoding: ISOLatin1",
    '*PCFileName: "BROWSER.PPD"',
    '*Manufacturer: "Generic"',
    `*Product: "(${MODEL})"`,
    ...["ModelName", "ShortNickName", "NickName"].map((key) => `*${key}: "${MODEL}"`),
    '*PSVersion: "(3010.000) 0"',
    '*LanguageLevel: "3"',
    "*ColorDevice: True",
    "*DefaultColorSpace: RGB",
    `*DefaultResolution: ${DOTS_PER_INCH}dpi`,
    '*cupsFilter2: "application/pdf application/pdf 0 -"',
    ...paperChoice("PageSize"),
    ...paperChoice("PageRegion"),
    ...perPaper("ImageableArea", (width, height) => `${MARGIN} ${MARGIN} ${width - MARGIN} ${height - MARGIN}`),
    ...perPaper("PaperDimension", (width, height) => `${width} ${height}`),
    `*MaxMediaWidth: "${LONGEST_SIDE}"`,
    `*MaxMediaHeight: "${LONGEST_SIDE}"`,
    `*HWMargins: ${MARGIN} ${MARGIN} ${MARGIN} ${MARGIN}`,
    '*CustomPageSize True: "pop pop pop <</PageSize[5 -2 roll]>>setpagedevice"',
    `*ParamCustomPageSize Width: 1 points ${SHORTEST_SIDE} ${LONGEST_SIDE}`,
    `*ParamCustomPageSize Height: 2 points ${SHORTEST_SIDE} ${LONGEST_SIDE}`,
    "*ParamCustomPageSize WidthOffset: 3 points 0 0",
    "*ParamCustomPageSize HeightOffset: 4 points 0 0",
    "*ParamCustomPageSize Orientation: 5 int 0 0",
    "",
  ].join("\n");
}
