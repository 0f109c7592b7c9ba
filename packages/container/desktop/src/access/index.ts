import type { DesktopFlavour } from "../context.ts";
import { prepareCertificates } from "./certificates.ts";
import { formerService } from "./former-services.ts";
import { prepareLogin } from "./login.ts";
import { prepareNginxFolder, refuseNginxFiles } from "./nginx-files.ts";
import { checkPorts } from "./ports.ts";
import { protections, waysIn } from "./summary.ts";
import { confirmVncPassword, prepareVncPassword } from "./vnc-password.ts";
import { web } from "./web.ts";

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
  switchedOn: protections,
  waysIn,
  services: {
    web,
    nginx: formerService("nginx"),
    webauth: formerService("webauth", "WEB_AUTHENTICATION"),
    certsmonitor: formerService("certsmonitor", "SECURE_CONNECTION_CERTS_CHECK_INTERVAL"),
  },
};
