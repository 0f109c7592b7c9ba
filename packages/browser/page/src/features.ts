import { toast } from "./components/toasts.tsx";
import { t } from "./languages/index.ts";

/** Called once the server has answered. It fetches the feature's code only if webdata.json says that it is on. */
export type PageFeature = () => void | Promise<void>;

export const reportLoadFailure = (): void =>
  void toast(t("A part of the page could not be loaded. Reload it."), { kind: "error" });

export function startFeatures(features: PageFeature[]): void {
  for (const start of features) start()?.catch(reportLoadFailure);
}
