import { adapt } from "@baseimage-gui/compat";
import { headlessSettings } from "@baseimage-gui/settings";
import { baseFlavour, supervise } from "@baseimage-gui/supervisor";

void supervise(headlessSettings, baseFlavour, adapt);
