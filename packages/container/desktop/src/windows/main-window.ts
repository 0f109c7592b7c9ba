import { type Explanation, quote } from "@baseimage-gui/errors";

const CRITERIA = ["Name", "Class", "GroupName", "GroupClass", "Role", "Title", "Type"];
const TYPES = ["normal", "dialog", "splash", "utility", "menu", "toolbar", "dock", "desktop"];
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export interface Selection {
  /** Openbox's attribute names and their patterns. */
  criteria: Record<string, string>;
  /** Nothing usable was given, so the criteria are the default ones. */
  isDefault: boolean;
  warnings: Explanation[];
}

/** An entity stands for its character. A bare & or < stands for itself, as people write them. */
function decodeEntities(text: string): string {
  return text.replace(
    /&(?:(\w+)|#(\d{1,6})|#x([\da-f]{1,5}));/gi,
    (whole, name?: string, decimal?: string, hex?: string) => {
      if (name) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : whole;
      return String.fromCodePoint(decimal ? Number(decimal) : Number.parseInt(hex as string, 16));
    },
  );
}

/** Reads elements such as `<Type>normal</Type>`, which have no root element and so are not an XML document. */
export function parseSelection(text: string, path: string): Selection {
  const selection: Selection = { criteria: {}, isDefault: false, warnings: [] };
  const ignore = (what: string, fix: string): string => {
    selection.warnings.push({ what: `${path} has ${what}.`, consequence: "That part is ignored.", fix });
    return "";
  };
  const element = new RegExp(`<(${CRITERIA.join("|")})\\s*>((?:(?!<\\1\\s*>).)*?)</\\1\\s*>`, "gis");
  // The original image reads up to the next "<", so its packagers' files need not close their elements properly.
  const unclosed = new RegExp(`<(${CRITERIA.join("|")})\\s*>([^<\\n]*)(?:<[^<>\\n]*>?(?=\\s*(?:<|$)))?`, "gim");
  const take = (_: string, tag: string, content: string): string => {
    const name = tag.toLowerCase();
    let value = decodeEntities(content.trim()).replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "");
    if (path.endsWith(".jwmrc")) value = value.replace(/^\^|\$$/g, "");
    if (name === "type") value = value.toLowerCase();
    if (name === "type" && !TYPES.includes(value))
      return ignore(`the type ${quote(value)}`, `Use one of ${TYPES.join(", ")}.`);
    if (value !== "") selection.criteria[name] = value;
    return "";
  };
  const rest = text
    .replace(/<!--.*?-->|<\?.*?\?>/gs, "")
    .replace(element, take)
    .replace(unclosed, take);
  for (const line of rest
    .split("\n")
    .map((part) => part.trim())
    .filter(Boolean)
    .slice(0, 5)) {
    ignore(quote(line), `Write elements such as <Class>Firefox</Class>; the tags are ${CRITERIA.join(", ")}.`);
  }
  selection.isDefault = Object.keys(selection.criteria).length === 0;
  if (selection.isDefault) selection.criteria.type = "normal";
  return selection;
}

export function toAttributes(criteria: Record<string, string>): string {
  const escaped = (value: string): string => value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return Object.entries(criteria)
    .map(([name, value]) => `${name}="${escaped(value)}"`)
    .join(" ");
}
