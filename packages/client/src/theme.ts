import { signal } from "@preact/signals";

const root = document.documentElement;
const browserPrefersDark = matchMedia("(prefers-color-scheme: dark)");
/** With DARK_MODE, the server sends the page with this attribute, so that it is never light for a moment. */
const isAlwaysDark = root.dataset.theme === "dark";

export const isDark = signal(isAlwaysDark || browserPrefersDark.matches);

export function followTheme(): void {
  browserPrefersDark.addEventListener("change", ({ matches }) => {
    isDark.value = isAlwaysDark || matches;
  });
  isDark.subscribe((dark) => {
    root.dataset.theme = dark ? "dark" : "light";
  });
}
