/** Where the X server takes viewers. It is always there, so that the page works with no VNC port. */
export const VNC_SOCKET = "/tmp/vnc.sock";

export const CERTIFICATES_FOLDER = "/config/certs";

/** The generated password as `vncpasswd` writes one. The file is there only while that password applies. */
export const GENERATED_VNC_PASSWORD_FILE = "/tmp/.vncpass_generated";

/** It has the host names under which the volume was used. On a share, the running desktop holds a lock on it. */
export const VOLUME_LOCK_FILE = "/config/.desktop.lock";
