// Which account the start has made from WEB_AUTHENTICATION_USERNAME. It goes when the variables no longer name it.

export const VARIABLES_ACCOUNT_FILE = "/config/webauth-htpasswd-from-variables.json";
const VERSION = 1;

export interface VariablesAccount {
  name: string;
  /** The hash that the start gave it. With another, the account is someone else's doing. Null while it is being set. */
  hash: string | null;
}

export const formatVariablesAccount = (account: VariablesAccount): Buffer =>
  Buffer.from(`${JSON.stringify({ version: VERSION, ...account })}\n`);

/** Undefined if the file is damaged, or from a later release. */
export function parseVariablesAccount(bytes: Buffer): VariablesAccount | undefined {
  try {
    const { version, name, hash } = JSON.parse(bytes.toString());
    const isWhole = version === VERSION && typeof name === "string" && (hash === null || typeof hash === "string");
    return isWhole ? { name, hash } : undefined;
  } catch {
    return undefined;
  }
}
