// Part of this package's build: the icons of an image that installs none.
import { installIcons } from "./install.ts";
import { readIcon } from "./source.ts";

void readIcon("generic.png").then((icon) => installIcons(icon, "dist/gui/opt/noVNC/app/images/icons"));
