import { initLogging } from "novnc-logging";
import { render } from "preact";
import { startClipboard } from "./clipboard/sync.ts";
import { Page } from "./components/page.tsx";
import { Password } from "./connection/password.ts";
import { reachServer, stayConnected } from "./connection/session.ts";
import { startCustomScripts } from "./custom/hook.tsx";
import { type PageFeature, startFeatures } from "./features.ts";
import { startKeyboard } from "./input/keyboard.ts";
import { allowTranslator } from "./languages/translator.ts";
import { preferences } from "./preferences.ts";
import { impose } from "./remember.ts";
import { startFitting } from "./screen/fit.ts";
import { startZoom } from "./screen/zoom.ts";
import { followTheme } from "./theme.ts";
import { webData } from "./web-data.ts";

export async function startPage(features: PageFeature[]): Promise<void> {
  const password = new Password();
  followTheme();
  allowTranslator();
  preferences.logging.subscribe(initLogging);
  render(<Page />, document.getElementById("page") as HTMLElement);

  await reachServer();
  if (webData().guest === "view") impose(preferences.viewOnly, true);
  startFitting();
  startZoom();
  startKeyboard();
  startClipboard();
  void stayConnected(password);
  startFeatures(features);
  void startCustomScripts();
}
