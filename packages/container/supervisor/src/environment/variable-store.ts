import { ExplainedError, errorCode, NOT_STARTED, quote } from "@baseimage-gui/errors";
import { adviceFor, writeFileAtomically } from "@baseimage-gui/files";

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
  /** Kept from PID 1 and from the shells of `docker exec`. */
  withheld: string[] = [];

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
    const exports = [...this.applied]
      .filter((name) => !this.withheld.includes(name))
      .map((name) => `export ${name}=${shellQuote(this.environment[name] as string)}\n`);
    const removals = this.withheld.map((name) => `unset ${name}\n`);
    try {
      writeFileAtomically(EXPORTS_FILE, [...exports, ...removals].join(""), { mode: this.hasSecrets ? 0o600 : 0o644 });
    } catch (error) {
      const what = `${EXPORTS_FILE} cannot be written (${errorCode(error)}).`;
      throw new ExplainedError({ what, consequence: NOT_STARTED, fix: adviceFor(error) });
    }
  }
}
