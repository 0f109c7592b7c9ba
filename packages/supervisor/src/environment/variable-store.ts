import { ExplainedError, NOT_STARTED, quote } from "@baseimage-gui/errors";
import { writeFileAtomically } from "@baseimage-gui/files";

const EXPORTS_FILE = "/tmp/.cont-env-internal";
/** The kernel starts no program with a longer `NAME=VALUE`. */
const VARIABLE_LIMIT = 128 * 1024 - 1;

export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function checkVariableName(name: string, source: string): void {
  if (/^[A-Za-z_][A-Za-z0-9_]*$/.test(name)) return;
  throw new ExplainedError({
    what: `invalid environment variable name: ${quote(name).slice(1, -1)} (from ${quote(source)}).`,
    consequence: NOT_STARTED,
    fix: "Rename the file: a name has only letters, digits and _, no extension, and does not start with a digit.",
  });
}

export function checkVariableSize(name: string, value: string): void {
  const size = Buffer.byteLength(`${name}=${value}`);
  if (size > VARIABLE_LIMIT) {
    throw new ExplainedError({
      what: `${name} has ${size} bytes, and the kernel's limit for a variable is ${VARIABLE_LIMIT}.`,
      consequence: NOT_STARTED,
      fix: "Pass the path of a file instead of its content.",
    });
  }
}

/** The environment as it grows, and which of its variables the start has set. */
export class VariableStore {
  readonly environment: Record<string, string>;
  private readonly applied = new Set<string>();
  hasSecrets = false;

  constructor(environment: Record<string, string>) {
    this.environment = environment;
  }

  set(name: string, value: string): void {
    checkVariableSize(name, value);
    this.environment[name] = value;
    this.applied.add(name);
  }

  /** /init reads this file, and so do the shells of `docker exec`. */
  save(): void {
    const exports = [...this.applied].map((name) => `export ${name}=${shellQuote(this.environment[name] as string)}\n`);
    writeFileAtomically(EXPORTS_FILE, exports.join(""), { mode: this.hasSecrets ? 0o600 : 0o644 });
  }
}
