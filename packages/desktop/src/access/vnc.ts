import type { DesktopContext } from "../context.ts";

/** Always there, so that the page works with no VNC port. */
export const VNC_SOCKET = "/tmp/vnc.sock";

/** Where the X server listens for viewers, and what it asks of them. */
export function vncArguments({ settings }: DesktopContext): string[] {
  return [
    `-rfbport=${settings.VNC_LISTENING_PORT ?? -1}`,
    ...(settings.VNC_LOCALHOST_ONLY ? ["-localhost"] : []),
    `-rfbunixpath=${VNC_SOCKET}`,
    `-rfbunixmode=${0o660}`,
    "-SecurityTypes=None",
  ];
}
