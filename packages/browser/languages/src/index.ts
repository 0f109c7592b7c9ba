/** A string of the page's own, in the viewer's language. `{name}` in it stands for that value. */
export function t(english: string, values: Record<string, string | number> = {}): string {
  return english.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
}
