import { acceptRequest } from "@baseimage-gui/compat";
import { headlessSettings } from "@baseimage-gui/settings";
import { loadEnvironment } from "@baseimage-gui/supervisor";

acceptRequest(process.argv.slice(2));
void loadEnvironment({ table: headlessSettings, variables: {} });
