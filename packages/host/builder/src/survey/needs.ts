// What applications need in a container, although their packages do not depend on it.
import { ALSA, CUPS, GTK_MEDIA, PULSE, SDL } from "../programs/program.ts";
import type { Contents } from "./contents.ts";
import type { Selection } from "./selection.ts";

/** What the application does, beyond showing a window. */
export interface Abilities {
  sound: boolean;
  /** It plays by way of GStreamer, which can do nothing without plug-ins. */
  gstreamer: boolean;
  printing: boolean;
  printingByLpr: boolean;
  translations: boolean;
  /** It takes its icons from the desktop's theme, by way of Qt. */
  themeIcons: boolean;
}

interface Addition {
  /** Matches a package that the application installs. Without it, the addition is for all. */
  when?: RegExp;
  /** The ability that it serves. */
  for?: keyof Abilities;
  /** May refer to the groups of `when`. Of several, the first that the distribution has is taken, if any. */
  add: string | string[];
  why: string;
}

const ADDITIONS: Addition[] = [
  { when: /^(openjdk-\d+-jre)-headless$/, add: "$1", why: "lets Java open windows" },
  { when: /^libqt6gui6(t64)?$/, add: "qt6-qpa-plugins", why: "lets Qt open windows" },
  { when: /^libqt6gui6(t64)?$/, add: "qt6-svg-plugins", why: "draws Qt's SVG icons" },
  { when: /^libqt5gui5(t64)?$/, add: "libqt5svg5", why: "draws Qt's SVG icons" },
  { when: /^(libgtk-[34]-\d(t64)?|libreoffice-core)$/, add: "librsvg2-common", why: "draws GTK's SVG icons" },
  { when: /^adwaita-icon-theme$/, add: "adwaita-icon-theme-legacy", why: "has the icons that GTK's theme has dropped" },
  { when: /^libsdl(2-2\.0|3)-0$/, add: "libgl1", why: "gives SDL the OpenGL that it loads by itself" },
  { when: /^libreoffice-core$/, add: "libreoffice-gtk3", why: "replaces LibreOffice's fallback interface" },
  {
    when: /^lib(curl\d|soup-?\d|qt\dnetwork|ssl\d|gnutls\d).*/,
    add: "ca-certificates",
    why: "lets it trust HTTPS servers",
  },
  { for: "themeIcons", add: ["breeze-icon-theme", "breeze-icons"], why: "has the icons that it expects of a desktop" },
  { for: "sound", add: ["libpulse0", "libpulse"], why: "carries its sound" },
  { for: "gstreamer", add: ["gstreamer1.0-plugins-base", "gst-plugins-base"], why: "lets GStreamer play" },
  { for: "gstreamer", add: ["gstreamer1.0-plugins-good", "gst-plugins-good"], why: "lets GStreamer play" },
  { for: "gstreamer", when: /^libavcodec\d+$/, add: "gstreamer1.0-libav", why: "lets GStreamer use FFmpeg's codecs" },
  { for: "sound", when: /^libcanberra0(t64)?$/, add: "libcanberra-pulse", why: "plays its event sounds" },
  { for: "printing", add: ["libcups2t64", "libcups2", "cups-libs"], why: "lets it print" },
  { for: "printingByLpr", add: ["cups-bsd", "cups-client"], why: "has the commands with which it prints" },
  { for: "printingByLpr", add: "ghostscript", why: "reads the PostScript that it prints" },
  { for: "translations", when: /^libqt5gui5(t64)?$/, add: "qttranslations5-l10n", why: "translates Qt's dialogs" },
  { for: "translations", when: /^libqt6gui6(t64)?$/, add: "qt6-translations-l10n", why: "translates Qt's dialogs" },
];

const ALSA_PLUG_IN: Addition = { add: ["libasound2-plugins", "alsa-plugins-pulse"], why: "carries ALSA's sound" };

const ALSA_PACKAGE = /^(libasound2(t64)?|alsa-lib)$/;
const PULSE_PACKAGE = /^libpulse0?$/;
const GSTREAMER_PACKAGE = /^(libgstreamer1\.0-0|gstreamer)$/;
/** These link ALSA but prefer PulseAudio, so they can do without the plug-in, which brings 150 MB. */
const PREFERS_PULSE =
  /^(libsdl|libopenal|libao\d|libcanberra|libwine|libqt\dwebengine|libqt\dmultimedia|libavdevice|libfluidsynth|libfreerdp|gstreamer|chromium|firefox|thunderbird)/;
/** These are named for what they can do, and are linked whether or not the application does it. */
const RUNTIMES = /^(openjdk-|libatk-wrapper)/;

function hasWebEngine(contents: Contents): boolean {
  return [...contents.files.keys()].some((path) =>
    /\/(libxul\.so|chrome_100_percent\.pak|QtWebEngineProcess)$/.test(path),
  );
}

function soundOf(selection: Selection, contents: Contents): "none" | "pulse" | "alsa" {
  const programs = contents.programs().map(({ program }) => program);
  const uses = (library: string) => programs.filter(({ loads }) => loads.includes(library));
  const linkers = selection.plan.filter(
    ({ name, depends }) => !RUNTIMES.test(name) && depends.some((each) => ALSA_PACKAGE.test(each)),
  );
  // One that merely opens either library by name tries PulseAudio first.
  const ownUsesAlsa = uses(ALSA).some(
    (program) => (program.format === "elf" && program.needed.includes(ALSA)) || !program.loads.includes(PULSE),
  );
  const othersUseAlsa = linkers.some(({ name }) => !PREFERS_PULSE.test(name));
  if ((ownUsesAlsa || othersUseAlsa) && !hasWebEngine(contents)) return "alsa";
  const plays = linkers.length + uses(ALSA).length + uses(PULSE).length > 0;
  return plays || selection.names.some((name) => PULSE_PACKAGE.test(name)) ? "pulse" : "none";
}

function additionsFor(selection: Selection, rules: Addition[]): Record<string, string> {
  const additions = rules.flatMap(({ when, add, why }) => {
    const triggers = when ? selection.names.filter((name) => when.test(name)) : [""];
    return triggers.flatMap((trigger) => {
      const choices = [add].flat().map((choice) => (when ? trigger.replace(when, choice) : choice));
      const name = choices.find((choice) => selection.catalogue.names.has(choice));
      return name ? [[name, why]] : [];
    });
  });
  return Object.fromEntries(additions);
}

/** Adds the packages for what the application does, and says what that is. */
export async function addNeeds(selection: Selection, contents: Contents): Promise<Abilities> {
  const programs = contents.programs().map(({ program }) => program);
  if (programs.some(({ loads }) => loads.includes(SDL)))
    await selection.add({ "libsdl2-2.0-0": "is the SDL that it opens" });
  if (programs.some(({ loads }) => loads.includes(GTK_MEDIA)) && selection.has("libgtk-4-1"))
    await selection.add({ "libgtk-4-media-gstreamer": "lets GTK play video" });
  const gstreamer = selection.names.some((name) => GSTREAMER_PACKAGE.test(name));
  const printingByLpr =
    (programs.some(({ callsLpr }) => callsLpr) && !hasWebEngine(contents)) || "cups-bsd" in selection.additions;
  const sound = soundOf(selection, contents);
  const abilities = {
    sound: sound !== "none" || gstreamer,
    gstreamer,
    // KDE's programs have that theme in a library.
    themeIcons:
      programs.some((each) => each.format === "elf" && each.usesQtIconTheme) && !selection.has("libkf6breezeicons6"),
    printingByLpr,
    printing: printingByLpr || programs.some(({ loads }) => loads.includes(CUPS)) || selection.has("libreoffice-core"),
    translations:
      programs.some(({ translates }) => translates) ||
      [...contents.files.keys()].some((path) => /\.(mo|qm)$/.test(path)),
  };
  const rules = ADDITIONS.filter((rule) => !rule.for || abilities[rule.for]);
  await selection.add(additionsFor(selection, sound === "alsa" ? [...rules, ALSA_PLUG_IN] : rules));
  return abilities;
}

const DOCUMENTS = /^\/usr\/share\/doc\/[\w.+-]+(?=\/|$)/;

/** The folders of /usr/share/doc that the application may show: it links to them, or they hold web pages. */
export function helpFoldersOf(contents: Contents): string[] {
  const shown = [...contents.files.values()].map(({ path, link }) => {
    if (!DOCUMENTS.test(path)) return link;
    return /\.html?$/.test(path) ? path : undefined;
  });
  return [...new Set(shown.flatMap((path) => path?.match(DOCUMENTS) ?? []))].sort();
}
