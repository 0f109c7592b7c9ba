import type { DesktopFlavour } from "../context.ts";
import { checkPorts } from "./ports.ts";
import { web } from "./web.ts";

/** The ways in: the web server and the VNC port. */
export const accessFlavour: DesktopFlavour = {
  bootSteps: { "10-nginx.sh": checkPorts },
  services: { web },
};
