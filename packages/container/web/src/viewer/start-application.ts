import type { StartRequest } from "@baseimage-gui/protocol";
import type { Desktop } from "@baseimage-gui/session/desktop";

/** A page shows its button a moment too long, so a click may be meant for a state that is over. */
function isStillWanted(desktop: Desktop, action: StartRequest["action"]): boolean {
  const { application } = desktop;
  application.update();
  if (action === "start") return application.state === "held" || application.state === "failing";
  return application.state === "running" && !desktop.hasWindows && application.isSettled;
}

export async function startApplication(desktop: Desktop, { action }: StartRequest): Promise<void> {
  await desktop.requireSwitch("AcceptPointerEvents");
  if (!isStillWanted(desktop, action)) return;
  const { askLauncher } = await import("@baseimage-gui/control/launch");
  const { refusal } = await askLauncher({ command: action });
  if (refusal) throw new Error(`The supervisor did not ${action} the application (${refusal}).`);
}
