import type { Settings } from "@baseimage-gui/settings";
import type { Amendment } from "@baseimage-gui/supervisor";
import type { DesktopFlavour } from "../context.ts";
import { prepareCertificates } from "./certificates.ts";
import { formerService } from "./former-services.ts";
import { prepareLogin } from "./login.ts";
import { prepareNginxFolder, refuseNginxFiles } from "./nginx-files.ts";
import { findOpenDoors } from "./open-doors.ts";
import { checkPorts } from "./ports.ts";
import { describePassword, describeVncPort, describeWebPort, protections } from "./summary.ts";
import { secureVnc } from "./vnc.ts";
import type { VncPlan } from "./vnc-arguments.ts";
import { confirmVncPassword, prepareVncPassword } from "./vnc-password.ts";
import { web } from "./web.ts";

let plan: VncPlan;

const guardPorts: Amendment<Settings> = (context, services) => {
  const { settings, log } = context;
  plan = secureVnc(context, services);
  // Not by `info`, which an option for a quiet start silences.
  if (plan.generatedPassword) log.lines([describePassword(plan.generatedPassword, settings, plan.isAskedOnPage)]);
  findOpenDoors(settings, plan.passwordFile !== undefined).forEach(log.warn);
};

/** The ways in: the web server and the VNC port. */
export const accessFlavour: DesktopFlavour = {
  bootSteps: {
    "10-certs.sh": prepareCertificates,
    "10-nginx.sh"(context) {
      prepareNginxFolder(context);
      return checkPorts(context);
    },
    "10-vnc-password.sh": prepareVncPassword,
    "10-webauth.sh": prepareLogin,
  },
  lastSteps: [refuseNginxFiles, confirmVncPassword],
  amendments: [guardPorts],
  switchedOn: protections,
  waysIn: [describeWebPort, describeVncPort].map(
    (describe) => (context, services) => describe(context, services, plan),
  ),
  services: {
    web,
    nginx: formerService("nginx"),
    webauth: formerService("webauth", "WEB_AUTHENTICATION"),
    certsmonitor: formerService("certsmonitor", "SECURE_CONNECTION_CERTS_CHECK_INTERVAL"),
  },
};
