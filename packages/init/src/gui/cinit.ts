import { adapt } from "@baseimage-gui/compat";
import { desktopFlavour } from "@baseimage-gui/desktop";
import { guiSettings, type Settings } from "@baseimage-gui/settings";
import { baseFlavour, combineFlavours, supervise } from "@baseimage-gui/supervisor";

void supervise(guiSettings, combineFlavours<Settings>(baseFlavour, desktopFlavour), adapt);
