import { initLogging } from "novnc-logging";
import { render } from "preact";
import { startClipboard } from "./clipboard/sync.ts";
import { Page } from "./components/page.tsx";
import { reachServer, stayConnected } from "./connection/session.ts";
import { startCustomScripts } from "./custom/hook.tsx";
import { startFeatures } from "./features/index.ts";
import { startKeyboard } from "./input/keyboard.ts";
import { preferences } from "./preferences.ts";
import { impose } from "./remember.ts";
import { startFitting } from "./screen/fit.ts";
import { startZoom } from "./screen/zoom.ts";
import { followTheme } from "./theme.ts";
import { webData } from "./web-data.ts";

followTheme();
preferences.logging.subscribe(initLogging);
render(<Page />, document.getElementById("page") as HTMLElement);

await reachServer();
if (webData().guest === "view") impose(preferences.viewOnly, true);
if (webData().sharing) void import("./sharing/index.tsx").then(({ startSharing }) => startSharing());
startFitting();
startZoom();
startKeyboard();
startClipboard();
void stayConnected();
startFeatures();
void startCustomScripts();
