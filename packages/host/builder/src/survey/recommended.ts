// Debian's policy says that recommended packages belong in all but unusual installations. A container is one of those
// only for what follows.
import type { Package } from "../catalogue/catalogue.ts";
import type { Step } from "../progress.ts";
import type { Selection } from "./selection.ts";

const SERVICES =
  /^(systemd(-sysv)?|udev|udisks2|upower|polkitd|policykit.*|pkexec|sudo|avahi-daemon|network-manager|bluez|cron|dkms|apparmor|exim4.*|default-mta|postfix|openssh-server|ntp.*|fuse3?|gnome-keyring|geoclue.*|packagekit|colord|modemmanager|localsearch|tracker|baloo\d*)$/;
const IN_THE_IMAGE =
  /^(xdg-utils|xdg-desktop-portal.*|notification-daemon|x-window-manager|xserver.*|xorg|xwayland|dbus|dbus-x11|.*dbus-session-bus|pulseaudio|pipewire|pipewire-(pulse|audio|alsa)|jackd\d?|cups|cups-daemon|lpr|locales|at-spi2-core|qt\d?-?wayland\d?)$/;

const UNWANTED: [RegExp, string][] = [
  [/-(docs?|help|manual|handbook|examples|dbg)(-|$)|^(yelp|khelpcenter)$/, "documentation"],
  [/^(www-browser|firefox(-esr)?|chromium)$/, "links open in your own browser"],
  [IN_THE_IMAGE, "the base image does its job"],
  [SERVICES, "a service of the whole machine"],
  [/-sandbox$/, "needs privileges"],
];

/** Any of many packages would do for these. */
const STAND_INS: Record<string, string> = { "x-terminal-emulator": "xterm" };

const [LARGEST_PART_MB, LARGEST_OTHER_MB, ALL_OTHERS_MB] = [500, 150, 300];

const sizeOf = (packages: Package[]): number => Math.round(packages.reduce((sum, { megabytes }) => sum + megabytes, 0));

/** Adds what the application and its parts recommend. Gives what it has left out, each with the reason. */
export async function addRecommended(selection: Selection, root: Package, step: Step): Promise<Record<string, string>> {
  const leftOut: Record<string, string> = {};
  const parts = selection.plan.filter(({ name, source }) => name !== root.name && source === root.source);
  let budget = ALL_OTHERS_MB;
  for (const { name: recommender, recommends } of [root, ...parts]) {
    for (const alternatives of recommends) {
      const name = alternatives
        .map((each) => STAND_INS[each] ?? each)
        .find((each) => selection.catalogue.names.has(each));
      const label = name ?? alternatives[0] ?? "";
      if (label in leftOut || [label, ...alternatives].some((each) => selection.has(each))) continue;
      const objection = (brought: Package[]): string | undefined => {
        const service = brought.find(
          (each) => SERVICES.test(each.name) || /^(pulseaudio|pipewire|cups-daemon)$/.test(each.name),
        );
        if (service) return `brings ${service.name}`;
        const isPart =
          label.startsWith(`${root.name}-`) ||
          brought.some((each) => each.name === name && each.source === root.source);
        const size = sizeOf(brought);
        if (size > (isPart ? LARGEST_PART_MB : Math.min(LARGEST_OTHER_MB, budget))) return `${size} MB`;
        if (!isPart) budget -= size;
        return undefined;
      };
      step.stage(`weighing ${label}`);
      const reason =
        UNWANTED.find(([pattern]) => pattern.test(label))?.[1] ??
        (name
          ? await selection.propose(name, `is recommended by ${recommender}`, objection)
          : "no package has this name");
      if (reason) leftOut[label] = reason;
    }
  }
  return leftOut;
}
