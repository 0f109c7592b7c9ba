import { headlessSettings } from "@baseimage-gui/settings";
import { loadEnvironment } from "../environment/load-environment.ts";

void loadEnvironment({ table: headlessSettings, variables: {} });
