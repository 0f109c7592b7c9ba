import { addTool, closePanel, type PageFeature, reportLoadFailure, t, webData } from "@baseimage-gui/page";
import { SquareTerminal } from "lucide-preact";

export const terminal: PageFeature = () => {
  if (!webData().terminal) return;
  const onClick = (): void => {
    closePanel();
    import("./terminal.tsx").then(({ openTerminal }) => openTerminal()).catch(reportLoadFailure);
  };
  addTool({ label: t("Terminal"), icon: SquareTerminal, onClick });
};
