import type { JSX } from "preact";

/** The application's icon, 192 pixels wide. */
export const iconUrl = "android-chrome-192x192.png";

export function AppIcon({ src = iconUrl }: { src?: string }): JSX.Element {
  return <img class="app-icon" src={src} alt="" onError={(event) => event.currentTarget.classList.add("missing")} />;
}
