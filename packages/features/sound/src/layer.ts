import type { Contents } from "./contents.ts";

const PULSE_MODULES = ["null-sink", "native-protocol-unix", "simple-protocol-unix", "suspend-on-idle"];

/** What sound and message boxes need. */
export const features: Contents = {
  programs: [
    {
      name: "pulseaudio",
      source: "/usr/bin/pulseaudio",
      command: "bin",
      // Without it, PulseAudio tries to start again as /usr/bin/pulseaudio with this variable set.
      environment: { LD_BIND_NOW: "1" },
    },
    { name: "pacat", source: "/usr/bin/pacat" },
    // Sets the text of message boxes. Openbox has brought its libraries already.
    { name: "pango-view", source: "/usr/bin/pango-view" },
  ],
  modules: Object.fromEntries(
    PULSE_MODULES.map((name) => [`lib/pulse/module-${name}.so`, `/usr/lib/pulse-17.0+dfsg1/modules/module-${name}.so`]),
  ),
};
