import { guiSettings, type Settings } from "@baseimage-gui/settings";
import { baseFlavour, combineFlavours, supervise } from "@baseimage-gui/supervisor";
import { accessFlavour } from "../access/index.ts";
import { featuresFlavour } from "../features/index.ts";
import { pageFlavour } from "../page/index.ts";
import { sessionFlavour } from "../session.ts";

void supervise(
  guiSettings,
  combineFlavours<Settings>(baseFlavour, sessionFlavour, accessFlavour, pageFlavour, featuresFlavour),
);
