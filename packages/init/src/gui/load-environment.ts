import { acceptRequest } from "@baseimage-gui/compat";
import { variables } from "@baseimage-gui/desktop/variables";
import { guiSettings } from "@baseimage-gui/settings";
import { loadEnvironment } from "@baseimage-gui/supervisor";

acceptRequest(process.argv.slice(2));
void loadEnvironment({ table: guiSettings, variables });
