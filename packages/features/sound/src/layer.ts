import type { Contents } from "@baseimage-gui/layer/contents";

/** The last is for the microphone. */
const PULSE_MODULES = ["null-sink", "native-protocol-unix", "simple-protocol-unix", "suspend-on-idle", "pipe-source"];

export const sound: Contents = {
  programs: [
    {
      name: "pulseaudio",
      source: "/usr/bin/pulseaudio",
      command: "bin",
      // Without it, PulseAudio tries to start again as /usr/bin/pulseaudio with this variable set.
      environment: { LD_BIND_NOW: "1" },
    },
    { name: "pacat", source: "/usr/bin/pacat" },
  ],
  modules: Object.fromEntries(
    PULSE_MODULES.map((name) => [`lib/pulse/module-${name}.so`, `/usr/lib/pulse-17.0+dfsg1/modules/module-${name}.so`]),
  ),
};
