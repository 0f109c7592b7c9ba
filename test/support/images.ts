import { fileURLToPath } from "node:url";
import {
  buildDistribution,
  buildFolder,
  buildOnBase,
  buildSystem,
  connect,
  findDistribution,
  Session,
} from "@baseimage-gui/builder";

/** Lets several checkouts share one engine. */
export const repository = process.env.TEST_REPOSITORY ?? "baseimage-gui-test";
const offline = process.env.TEST_OFFLINE === "1";

/** The network on which a container reaches its package mirror. */
export const mirrorNetwork = offline ? "host" : "bridge";

export const images = {
  /** Debian 13 with the desktop, as it is published. */
  gui: `${repository}:gui`,
  headless: `${repository}:headless`,
  /** `gui` with the programs in APPLICATIONS. */
  applications: `${repository}:applications`,
};

const APPLICATIONS = `dbus-bin featherpad fonts-dejavu-core fonts-wqy-microhei libgl1-mesa-dri libnotify-bin mesa-utils
  mousepad procps pulseaudio-utils unzip wmctrl x11-apps x11-utils xclip xdotool xterm
  gir1.2-ayatanaappindicator3-0.1 gir1.2-gtk-3.0 gnome-text-editor python3-gi
  caddy cups-client haproxy libglib2.0-bin nginx tigervnc-common xdg-utils`;

export const engine = await connect();
export const newSession = () => new Session(engine, { offline, network: offline ? "host" : undefined });

/** Builds our image over Debian 13 with these packages. */
export async function buildWithPackages(packages, tag, flavour = "gui", session = newSession()) {
  const system = await buildSystem(session, findDistribution("debian-13"), { flavour });
  const args = { BASE: system.id, PACKAGES: packages.split(/\s+/).join(" ") };
  const base = await buildFolder(session, fileURLToPath(new URL("applications", import.meta.url)), { args });
  await buildOnBase(session, base.id, tag, { flavour });
  return tag;
}

export async function buildImages() {
  const session = newSession();
  await Promise.all([
    // The GUI flavour's build leaves all of the headless one's steps in the engine's cache.
    buildDistribution(session, "debian-13", images.gui, { flavour: "gui" }).then(() =>
      buildDistribution(session, "debian-13", images.headless, { flavour: "headless" }),
    ),
    buildWithPackages(APPLICATIONS, images.applications, "gui", session),
  ]);
}
