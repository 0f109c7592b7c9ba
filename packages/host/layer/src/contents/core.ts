import type { Contents } from "./contents.ts";

export const core: Contents = {
  programs: [
    { name: "node", source: "/npm/node/bin/node" },
    // Static, because PID 1 carries the application's environment, LD_PRELOAD included.
    { name: "tini", source: "/usr/bin/tini-static" },
    { name: "setpriv", source: "/usr/bin/setpriv" },
    { name: "env", source: "/usr/bin/env" },
    { name: "nice", source: "/usr/bin/nice" },
    { name: "mkfifo", source: "/usr/bin/mkfifo" },
    { name: "mkpasswd", source: "/usr/bin/mkpasswd" },
    { name: "find", source: "/usr/bin/find" },
    { name: "flock", source: "/usr/bin/flock" },
    { name: "logrotate", source: "/usr/sbin/logrotate", command: "sbin" },
  ],
  modules: { "lib/pty.node": "/npm/pty/prebuilds/linux-NODE_ARCH/pty.node" },
  data: {
    "lib/locale/C.utf8": "/usr/lib/locale/C.utf8",
    "share/doc/node/copyright": "/npm/node/LICENSE",
    "share/doc/node-pty/copyright": "/npm/pty/LICENSE",
  },
};
