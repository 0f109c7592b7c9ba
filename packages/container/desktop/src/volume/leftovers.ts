import { readdirSync, rmSync } from "node:fs";
import { targetOfDraft } from "@baseimage-gui/files";
import { CERTIFICATES_FOLDER } from "@baseimage-gui/protocol";
import { PROBE_NAME, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

const OWN_FILE =
  /^(webauth-[\w.-]+|\.vncpass(_generated)?|machine-id|agent-paused|(web|vnc)-(privkey|fullchain)\.pem)$/;

const isLeftover = (name: string): boolean => OWN_FILE.test(targetOfDraft(name) ?? "") || PROBE_NAME.test(name);

/** A kill in the middle of a write leaves its draft, which may hold hashes or a key. */
export function removeLeftoverDrafts(context: DesktopContext): void {
  tryTo(context, () =>
    context.user.act(() => {
      for (const folder of ["/config", CERTIFICATES_FOLDER]) {
        for (const name of readdirSync(folder).filter(isLeftover)) tryTo(context, () => rmSync(`${folder}/${name}`));
      }
    }),
  );
}
