import { VNC_SOCKET } from "@baseimage-gui/protocol";
import { canSleep } from "@baseimage-gui/settings";
import type { DesktopContext } from "../context.ts";
import { findPasswordFile } from "./vnc-password.ts";

/** The web server takes the VNC port where it has to limit guesses, renew certificates or wake the application. */
export function planVnc(context: DesktopContext): { passwordFile: string | undefined; guardedPort: number | null } {
  const { SECURE_CONNECTION, VNC_LISTENING_PORT } = context.settings;
  const passwordFile = findPasswordFile(context);
  const isGuarded = passwordFile || SECURE_CONNECTION || canSleep(context.settings);
  return { passwordFile, guardedPort: isGuarded ? VNC_LISTENING_PORT : null };
}

/** Where the X server listens for viewers, and what it asks of them. */
export function vncArguments(context: DesktopContext): string[] {
  const { settings } = context;
  const { passwordFile, guardedPort } = planVnc(context);
  return [
    `-rfbport=${guardedPort ? -1 : (settings.VNC_LISTENING_PORT ?? -1)}`,
    ...(settings.VNC_LOCALHOST_ONLY ? ["-localhost"] : []),
    `-rfbunixpath=${VNC_SOCKET}`,
    `-rfbunixmode=${0o660}`,
    ...(passwordFile ? ["-SecurityTypes=VncAuth", `-rfbauth=${passwordFile}`] : ["-SecurityTypes=None"]),
    // It takes everyone on the socket for one client, so one's guesses would lock out all.
    "-UseBlacklist=0",
  ];
}

/** Only the original image's X server has the first. With it come security types that the web server provides here. */
const ORIGINAL_ONLY = /^-+InternalConnectionSecurityTypes=/i;
const SECURITY = /^-+(SecurityTypes|X509Key|X509Cert)=/i;

/** Puts ours around a packager's arguments, of which the last counts. What a setting protects, they cannot open. */
export function withVncArguments(own: string[], context: DesktopContext): string[] {
  const { passwordFile, guardedPort } = planVnc(context);
  const ours = vncArguments(context);
  const isPortClosed = guardedPort !== null || context.settings.VNC_LISTENING_PORT === null;
  const isBinding = (word: string): boolean =>
    word.startsWith("-rfbport=") ? isPortClosed : !word.startsWith("-SecurityTypes=") || passwordFile !== undefined;
  const isCopied = own.some((word) => ORIGINAL_ONLY.test(word));
  const kept = own.filter((word) => !isCopied || !(ORIGINAL_ONLY.test(word) || SECURITY.test(word)));
  return [...ours.filter((word) => !isBinding(word)), ...kept, ...ours.filter(isBinding)];
}
