import type { DesktopFlavour } from "../context.ts";
import { prepareCertificates } from "./certificates.ts";
import { prepareLogin } from "./login.ts";
import { warnOfOpenDoors } from "./open-doors.ts";
import { checkPorts } from "./ports.ts";
import { confirmVncPassword, prepareVncPassword } from "./vnc-password.ts";
import { web } from "./web.ts";

/** The ways in: the web server and the VNC port. */
export const accessFlavour: DesktopFlavour = {
  bootSteps: {
    "10-certs.sh": prepareCertificates,
    "10-nginx.sh": checkPorts,
    "10-vnc-password.sh": prepareVncPassword,
    "10-webauth.sh": prepareLogin,
  },
  lastSteps: [confirmVncPassword, warnOfOpenDoors],
  services: { web },
};
