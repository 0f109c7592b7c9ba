import { acceptRequest, adapt } from "@baseimage-gui/compat";
import { desktopFlavour } from "@baseimage-gui/desktop";
import { variables } from "@baseimage-gui/desktop/variables";
import { guiSettings, type Settings } from "@baseimage-gui/settings";
import { baseFlavour, combineFlavours, supervise } from "@baseimage-gui/supervisor";

acceptRequest(process.argv.slice(process.argv.indexOf("--") + 1));
void supervise(guiSettings, combineFlavours<Settings>(baseFlavour, desktopFlavour), adapt, variables);
