import { addLayer, addSection, addTool, closePanel, loadStyles, t } from "@baseimage-gui/page";
import { Share2 } from "lucide-preact";
import { ShareDialog } from "./share-dialog.tsx";
import styles from "./sharing.css?url";
import { ViewerList } from "./viewer-list.tsx";

/** For someone who is logged in: the Share tool, and who is connected. */
export async function startSharing(): Promise<void> {
  await loadStyles(styles);
  addSection(ViewerList);
  addTool({
    label: t("Share"),
    icon: Share2,
    onClick() {
      closePanel();
      const close = addLayer(() => <ShareDialog onClose={() => close()} />);
    },
  });
}
