/** Where the X server takes viewers. It is always there, so that the page works with no VNC port. */
export const VNC_SOCKET = "/tmp/vnc.sock";

export const CERTIFICATES_FOLDER = "/config/certs";
