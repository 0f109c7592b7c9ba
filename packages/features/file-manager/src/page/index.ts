import { FolderOpen, SquareTerminal } from "lucide-preact";
import { addTool, closePanel } from "../api.ts";

export function addTerminal(onFailure: () => void): void {
  const onClick = (): void => {
    closePanel();
    import("./terminal.tsx").then(({ openTerminal }) => openTerminal()).catch(onFailure);
  };
  addTool({ label: "Terminal", icon: SquareTerminal, onClick });
}

export function addFileManager(onFailure: () => void): void {
  const onClick = (): void => {
    closePanel();
    import("./files/file-manager.tsx").then(({ openFileManager }) => openFileManager()).catch(onFailure);
  };
  addTool({ label: "Files", icon: FolderOpen, onClick });
  import("./files/drop.tsx").then(({ acceptDrops }) => acceptDrops()).catch(onFailure);
}
