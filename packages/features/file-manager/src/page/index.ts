import { addTool, closePanel, type PageFeature, reportLoadFailure, t, webData } from "@baseimage-gui/page";
import { FolderOpen } from "lucide-preact";
import { onShowFolder, showFolder } from "./show-folder.ts";

export const fileManager: PageFeature = async () => {
  if (!webData().fileManager) return;
  onShowFolder((path) =>
    import("./file-manager.tsx").then(({ openFileManager }) => openFileManager(path)).catch(reportLoadFailure),
  );
  const onClick = (): void => {
    closePanel();
    showFolder();
  };
  addTool({ label: t("Files"), icon: FolderOpen, onClick });
  await (await import("./drop.tsx")).acceptDrops();
};
