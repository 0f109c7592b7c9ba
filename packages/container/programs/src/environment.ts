const HELD = "BASEIMAGE_HELD_";
const OUR_OWN = "GLIBC_TUNABLES";

/**
 * This process's environment as the application has it. /opt/base/libexec/run-js renames the variables that
 * would disturb our Node, such as NODE_OPTIONS and LD_PRELOAD; here they get their names back.
 */
export function applicationEnvironment(own: NodeJS.ProcessEnv = process.env): Record<string, string> {
  const environment: Record<string, string> = {};
  for (const [name, value] of Object.entries(own)) {
    if (value !== undefined && name !== OUR_OWN)
      environment[name.startsWith(HELD) ? name.slice(HELD.length) : name] = value;
  }
  return environment;
}
