import { t } from "@baseimage-gui/page";

/** Why this page can never have the microphone, if that is so. */
export function findObstacle(): string | undefined {
  if (!isSecureContext)
    return t("The browser gives the microphone only to a page that comes over HTTPS or from localhost.");
  if (!navigator.mediaDevices?.getUserMedia || !("AudioWorkletNode" in window)) {
    return t("This browser cannot record from a microphone.");
  }
  // Only Chromium tells. Elsewhere this looks like a refusal.
  const { featurePolicy } = document as { featurePolicy?: { allowsFeature(name: string): boolean } };
  if (featurePolicy?.allowsFeature("microphone") !== false) return undefined;
  return t("A proxy's Permissions-Policy, or the page around this one, forbids the microphone.");
}

export function explainFailure(error: unknown): string {
  switch ((error as Error | undefined)?.name) {
    case "NotAllowedError":
    case "SecurityError":
      return t("The browser refused the microphone. Allow it in the settings for this site, and switch it on again.");
    case "NotFoundError":
      return t("The browser found no microphone. Connect one, and switch it on again.");
    case "NotReadableError":
      return t("The microphone could not be opened. Close other programs that use it, and switch it on again.");
    case "TimeoutError":
      return t("The browser processes no sound. Connect speakers or headphones, and switch the microphone on again.");
    default:
      return t("The microphone could not be started. Reload the page, and try again.");
  }
}
