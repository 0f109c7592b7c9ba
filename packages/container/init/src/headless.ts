import { acceptRequest, adapt } from "@baseimage-gui/compat";
import { headlessSettings } from "@baseimage-gui/settings";
import { baseFlavour, supervise } from "@baseimage-gui/supervisor";

acceptRequest(process.argv.slice(process.argv.indexOf("--") + 1));
void supervise(headlessSettings, baseFlavour, adapt);
