// Where a container listens, by its variables.

export type Environment = Record<string, string | undefined>;

export function parseEnvironment(assignments: string[]): Environment {
  return Object.fromEntries(assignments.map((assignment) => assignment.split(/=(.*)/s)));
}

const unquoted = (text = ""): string => text.trim().replace(/^(["'])(.*)\1$/, "$2");
const isSecure = (environment: Environment): boolean =>
  /^(1|true|yes|y|on|enabled?)$/i.test(unquoted(environment.SECURE_CONNECTION));

/** `null` when it is turned off. */
export function webListener(environment: Environment): { port: number; secure: boolean; path: string } | null {
  const port = Number(unquoted(environment.WEB_LISTENING_PORT) || 5800);
  const path = `/${unquoted(environment.WEB_BASE_PATH)}/`.replace(/\/+/g, "/");
  return port === -1 ? null : { port, secure: isSecure(environment), path };
}

/** `secure` is TLS from the first byte. */
export function vncListener(environment: Environment): { port: number; secure: boolean } | null {
  const port = Number(unquoted(environment.VNC_LISTENING_PORT) || 5900);
  const secure = isSecure(environment) && /^(SSL)?$/i.test(unquoted(environment.SECURE_CONNECTION_VNC_METHOD));
  return port === -1 ? null : { port, secure };
}
