// Where a container listens, by its variables.
import { type Environment, guiSettings, readSettings, type Settings } from "./index.ts";

export function parseEnvironment(assignments: string[]): Environment {
  return Object.fromEntries(assignments.map((assignment) => assignment.split(/=(.*)/s)));
}

/** Nonsense gives the default, so that one container's settings cannot end a listing of all. */
function read<Name extends keyof Settings>(name: Name, environment: Environment): Settings[Name] {
  const { values } = readSettings({ [name]: { ...guiSettings[name], strict: false } }, environment);
  return values[name] as Settings[Name];
}

/** `null` when it is turned off. */
export function webListener(environment: Environment): { port: number; secure: boolean; path: string } | null {
  const port = read("WEB_LISTENING_PORT", environment);
  if (port === null) return null;
  return { port, secure: read("SECURE_CONNECTION", environment), path: `${read("WEB_BASE_PATH", environment)}/` };
}

/** `secure` is TLS from the first byte. */
export function vncListener(environment: Environment): { port: number; secure: boolean } | null {
  const port = read("VNC_LISTENING_PORT", environment);
  const secure = read("SECURE_CONNECTION", environment) && read("SECURE_CONNECTION_VNC_METHOD", environment) === "SSL";
  return port === null ? null : { port, secure };
}
