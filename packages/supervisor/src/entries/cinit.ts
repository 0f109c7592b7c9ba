import { headlessSettings } from "@baseimage-gui/settings";
import { baseFlavour } from "../base-flavour.ts";
import { supervise } from "../supervise.ts";

void supervise(headlessSettings, baseFlavour);
