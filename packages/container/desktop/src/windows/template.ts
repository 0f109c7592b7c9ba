// From /opt/base/etc/openbox/rc.xml.template, which packagers edit or replace, to Openbox's configuration.

const PLACEHOLDER = /%MAIN_APP_WINDOW_MATCH_CRITERIAS%|@MAIN_WINDOW@/g;
/** Older templates of the original image have this line in place of the whole rule. */
const WHOLE_RULE = /^.*\bMAIN_APP_WINDOW_DEF\b.*$/m;
const LOOKS = "<decor>no</decor><maximized>true</maximized><layer>below</layer>";
const FIRST_RULE = /<application %MAIN_APP_WINDOW_MATCH_CRITERIAS%>.*?<\/application>/s;
const SECOND_RULE = /<!-- The same rule.*?-->(.*?)<!-- End of the same rule\. -->/s;

const isAsShipped = (rule: string): boolean =>
  rule.replace(/>\s+</g, "><").trim().replace(PLACEHOLDER, "") === `<application >${LOOKS}</application>`;

/** Our template has the main window's rule once for each placeholder, since edits look for either. The edited one counts. */
function withOneRule(template: string): string {
  const second = SECOND_RULE.exec(template)?.[1];
  if (second === undefined) return template;
  const isFirstAsShipped = isAsShipped(FIRST_RULE.exec(template)?.[0] ?? "");
  const isSecondMeant = !isAsShipped(second) && (isFirstAsShipped || !second.includes("@MAIN_WINDOW@"));
  return template.replace(isSecondMeant ? FIRST_RULE : SECOND_RULE, "");
}

/** `isFilled` is false for a template that names the main windows itself. */
export function fillTemplate(template: string, attributes: string): { text: string; isFilled: boolean } {
  const draft = withOneRule(template).replace(WHOLE_RULE, `<application @MAIN_WINDOW@>${LOOKS}</application>`);
  const isFilled = draft.replace(/<!--.*?-->/gs, "").search(PLACEHOLDER) >= 0;
  return { text: draft.replace(PLACEHOLDER, () => attributes), isFilled };
}

/** Whether a rule for windows in the lower layer maximises them. */
export function maximisesMainWindows(configuration: string): boolean {
  const rules = configuration.replace(/<!--.*?-->/gs, "").match(/<application\s.*?<\/application>/gs) ?? [];
  return rules.some((rule) => /<layer>\s*below/i.test(rule) && /<maximized>\s*(true|yes|on)/i.test(rule));
}

/** Puts `launcher` before every command of a binding, a menu entry or a pipe menu. */
export const withLauncher = (xml: string, launcher: string): string =>
  xml.replace(
    /<(command|execute)>\s*(?=[^\s<]|<!\[CDATA)|<menu\s[^>]*?\bexecute=["']/g,
    (start) => `${start}${launcher} `,
  );
