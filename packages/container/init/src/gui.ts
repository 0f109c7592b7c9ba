import { acceptRequest, adapt } from "@baseimage-gui/compat";
import { flavourWith, variablesWith } from "@baseimage-gui/desktop";
import { type Settings, settingsOf } from "@baseimage-gui/settings";
import { baseFlavour, combineFlavours, supervise } from "@baseimage-gui/supervisor";
import * as listed from "../../../features/boot.ts";

const features = Object.values(listed);
const flavour = combineFlavours<Settings>(baseFlavour, flavourWith(features));

acceptRequest(process.argv.slice(process.argv.indexOf("--") + 1));
void supervise(settingsOf(features), flavour, adapt, variablesWith(features));
