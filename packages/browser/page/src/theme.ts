const root = document.documentElement;
const browserPrefersDark = matchMedia("(prefers-color-scheme: dark)");
/** With DARK_MODE, the server sends the page with this attribute, so that it is never light for a moment. */
const isAlwaysDark = root.dataset.theme === "dark";

export function followTheme(): void {
  const apply = (): void => {
    root.dataset.theme = isAlwaysDark || browserPrefersDark.matches ? "dark" : "light";
  };
  browserPrefersDark.addEventListener("change", apply);
  apply();
}
