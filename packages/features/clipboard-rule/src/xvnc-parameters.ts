// Every VNC client ends up at the X server, whichever port or relay it comes through. So that is where they are bound.
import { xvncOption } from "@baseimage-gui/desktop";
import type { ClipboardDirection as Rule } from "@baseimage-gui/settings";

/** For each rule, the ways that it closes. */
const CLOSED_WAYS = { both: [], in: ["out"], out: ["in"], none: ["in", "out"] } as const;
const SWITCHES = { in: ["AcceptCutText", "SetPrimary"], out: ["SendCutText", "SendPrimary"] };
/** The parameter that lists what programs in the container may change, as with vncconfig. */
const OVERRIDES = "AllowOverride";
const DEFAULT_OVERRIDES = "desktop,AcceptPointerEvents,SendCutText,AcceptCutText,SendPrimary,SetPrimary";

const switchesOf = (rule: Rule): string[] => CLOSED_WAYS[rule].flatMap((way) => SWITCHES[way]);

/** The parameters on which a rule rests. */
export const parametersOf = (rule: Rule): string[] => [...switchesOf(rule), OVERRIDES];

/** TigerVNC ignores the case of a name. */
const isPartOf = (rule: Rule, name: string): boolean =>
  parametersOf(rule).some((known) => known.toLowerCase() === name.trim().toLowerCase());

/** Adds the rule to the X server's arguments. Where two name the same parameter, the last counts. */
export function withRule(words: string[], rule: Rule): string[] {
  const harmless = (xvncOption(words, OVERRIDES) ?? DEFAULT_OVERRIDES)
    .split(",")
    .filter((name) => !isPartOf(rule, name));
  return [...words, ...switchesOf(rule).map((name) => `-${name}=0`), `-${OVERRIDES}=${harmless.join()}`];
}

/** Takes the values of `parametersOf(rule)`, and says how they break the rule, if they do. */
export function findBreach(rule: Rule, values: string[]): string | undefined {
  const switches = switchesOf(rule);
  const open = switches.find((_, at) => !["0", "off"].includes(values[at] ?? ""));
  if (open) return `its ${open} is on`;
  const changeable = (values[switches.length] ?? DEFAULT_OVERRIDES).split(",").some((name) => isPartOf(rule, name));
  return changeable ? `its ${OVERRIDES} lets programs open the clipboard again` : undefined;
}
