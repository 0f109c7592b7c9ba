import { bootFeature, displaySocket, readVncParameters } from "@baseimage-gui/desktop";
import { errorMessage } from "@baseimage-gui/errors";
import type { Feature, ClipboardDirection as Rule, Settings } from "@baseimage-gui/settings";
import { type Amendment, isRunnable, lostProtection } from "@baseimage-gui/supervisor";
import { findBreach, parametersOf, withRule } from "./xvnc-parameters.ts";

const ANSWER_MS = 60_000;

const feature: Feature = {
  name: "clipboard rule",
  settings: {},
  isOn: ({ CLIPBOARD_DIRECTION }) => CLIPBOARD_DIRECTION !== "both",
};

const cannotHonour = (rule: Rule, reason: string, fix: string): Error =>
  lostProtection(`CLIPBOARD_DIRECTION is ${rule}, but ${reason}.`, fix);

/** A packager's `run` may drop our arguments, and a dangling one of theirs may swallow one. So the server is asked. */
async function inspectXServer(rule: Rule, socket: string, signal: AbortSignal): Promise<void> {
  const limit = AbortSignal.any([signal, AbortSignal.timeout(ANSWER_MS)]);
  const breach = await readVncParameters(socket, parametersOf(rule), limit).then(
    (values) => findBreach(rule, values),
    errorMessage,
  );
  if (breach === undefined) return;
  throw cannotHonour(
    rule,
    `the X server does not keep to that: ${breach}`,
    'If you have replaced /etc/services.d/xvnc/run, end its Xvnc command with "$@". Otherwise, check that each argument in XVNC_SERVER_CUSTOM_PARAMS and /etc/services.d/xvnc/params has its value.',
  );
}

const bindXServer: Amendment<Settings> = ({ settings, environment }, services) => {
  if (!feature.isOn(settings)) return;
  const rule = settings.CLIPBOARD_DIRECTION;
  const xvnc = services.get("xvnc");
  if (!xvnc || !isRunnable(xvnc)) {
    throw cannotHonour(rule, "the service xvnc, which binds VNC clients, does not run", "Enable it again.");
  }
  xvnc.params = withRule(xvnc.params, rule);
  xvnc.inspect = (signal) => inspectXServer(rule, displaySocket(environment), signal);
};

/** The web server reads the rule from its variables, which a packager's files can replace. */
const bindWebServer: Amendment<Settings> = ({ settings }, services) => {
  const web = services.get("web");
  if (!web || !feature.isOn(settings)) return;
  const rule = settings.CLIPBOARD_DIRECTION;
  if (web.hasOwnRun) {
    throw cannotHonour(rule, `${web.folder}/run replaces the web server, which binds the page`, "Remove that file.");
  }
  (web.environment ?? web.environmentExtra).CLIPBOARD_DIRECTION = rule;
};

export const clipboardRule = bootFeature({ ...feature, amendments: [bindXServer, bindWebServer] });
