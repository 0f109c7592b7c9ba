/** The page speaks only UTF-8. In any other locale, a shell's line editor would take `é` for two characters. */
export function withUtf8(environment: Record<string, string>): Record<string, string> {
  const { LC_ALL, LC_CTYPE, LANG } = environment;
  if (/\.utf-?8(@|$)/i.test(LC_ALL || LC_CTYPE || LANG || "")) return environment;
  return { ...environment, [LC_ALL ? "LC_ALL" : "LC_CTYPE"]: "C.UTF-8" };
}
