const SHELL_SCRIPT = /^(?!#!)|^#!.*[/ ](ba|da|a|k|z)?sh\b/;
/** An escaped character, a string of either kind, or a comment. */
const QUOTING = /\\.|'[^']*'|"(?:\\.|[^"\\])*"|(?<=^|[\s;])#[^\n]*/gs;
/** In a function, $1 is the function's. Only the two common layouts are recognised. */
const FUNCTION = /^(?:function +[\w-]+(?: *\(\))?|[\w-]+ *\(\))\s*\{(?:[^\n]*\}[ \t]*$|.*?^\})/gms;
/** A parameter, a loop over all of them, or a file that is read in and may have either. */
const USE = /\$\{?[@*1-9]|\bgetopts\b|\bfor +\w+\s*(;|\bdo\b)|(^|[;&|]|\bthen)\s*(\.|source) /m;

/** False only for a shell script that never looks at its arguments. Any other program is taken to use them. */
export function usesArguments(text: string): boolean {
  if (text.includes("\0") || !SHELL_SCRIPT.test(text)) return true;
  const code = text.replace(QUOTING, (part) => (part.startsWith('"') ? part.replaceAll("\\$", "") : ""));
  return USE.test(code.replace(FUNCTION, ""));
}
