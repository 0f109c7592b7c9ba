import { existsSync, mkdirSync } from "node:fs";
import { ExplainedError } from "@baseimage-gui/errors";
import { requireWritableSystem, runHelper, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "./context.ts";

const CJK_FOLDERS = ["truetype/wqy", "wenquanyi", "wqy-zenhei"];

export function makeFontCacheFolder(context: DesktopContext): void {
  const path = "/config/xdg/cache/fontconfig";
  tryTo(context, () => context.user.provide(path, () => mkdirSync(path, { recursive: true })));
}

/** A missing font is no reason to keep the application from starting. */
export async function installCjkFont(context: DesktopContext): Promise<void> {
  if (!context.settings.ENABLE_CJK_FONT || CJK_FOLDERS.some((name) => existsSync(`/usr/share/fonts/${name}`))) return;
  const consequence = "The application starts without it, and may show boxes for Chinese, Japanese and Korean.";
  const alternative = 'Build an image with "RUN /opt/base/libexec/install-cjk-font"';
  try {
    requireWritableSystem("ENABLE_CJK_FONT", consequence, alternative);
  } catch (error) {
    if (error instanceof ExplainedError) return context.log.warn(error.explanation);
    throw error;
  }
  context.log.showProgress();
  context.log.info("installing the CJK font...");
  if ((await runHelper("libexec/install-cjk-font", [], context)) === 0 || context.signal.aborted) return;
  const fix = `${alternative}, or check that the container reaches its package mirror (PACKAGES_MIRROR).`;
  context.log.warn({ what: "The CJK font could not be installed.", consequence, fix });
}
