// What a folder's compose file says about the image that is built from that folder.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseEnv } from "node:util";
import { ExplainedError, errorMessage } from "@baseimage-gui/errors";
import { parse } from "yaml";
import { ExitCode } from "../exit-code.ts";
import { readText } from "../text-file.ts";

/** No stranger can publish an image under such a name. */
export const LOCAL_REGISTRY = "localhost";
/** In Compose's own order. */
const FILE_NAMES = ["compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml"];

interface Service {
  image?: unknown;
  build?: string | { context?: string; dockerfile?: string; args?: Record<string, unknown> | string[] };
}

export interface ComposeBuild {
  file: string;
  image: string | undefined;
  args: Record<string, string>;
}

const interpolate = (text: unknown, variables: NodeJS.Dict<string>): string =>
  String(text).replace(/\$\$|\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g, (all, braced, fallback, bare) =>
    all === "$$" ? "$" : variables[braced ?? bare] || (fallback ?? ""),
  );

function readServices(file: string): Service[] {
  try {
    const services: (Service | null)[] = Object.values(parse(readText(file), { merge: true })?.services ?? {});
    return services.filter((service) => service !== null);
  } catch (error) {
    const what = `${file} cannot be read: ${errorMessage(error).replace(/:?\n.*/s, "")}.`;
    throw new ExplainedError({ what, consequence: "The image's name is not known.", fix: "Mend it." }, ExitCode.usage);
  }
}

export function readComposeBuild(folder: string): ComposeBuild | undefined {
  const file = FILE_NAMES.map((name) => join(folder, name)).find(existsSync);
  if (!file) return undefined;
  const services = readServices(file).map(({ image, build }) => ({
    image,
    build: typeof build === "string" ? { context: build } : build,
  }));
  const service =
    services.find(({ build }) => {
      return (
        build &&
        resolve(folder, build.context ?? ".", build.dockerfile ?? "Dockerfile") === resolve(folder, "Dockerfile")
      );
    }) ?? services.find(({ image, build }) => !build && String(image).startsWith(`${LOCAL_REGISTRY}/`));
  if (!service) return undefined;
  const dotEnv = join(folder, ".env");
  const variables = { ...(existsSync(dotEnv) ? parseEnv(readText(dotEnv)) : {}), ...process.env };
  const args = service.build?.args ?? {};
  const pairs = Array.isArray(args) ? args.map((pair) => String(pair).split(/=(.*)/s)) : Object.entries(args);
  const filled = pairs.map(([name = "", value]) => [
    name,
    value == null ? variables[name] : interpolate(value, variables),
  ]);
  return {
    file,
    image: service.image ? interpolate(service.image, variables) : undefined,
    args: Object.fromEntries(filled.filter(([, value]) => value !== undefined)),
  };
}
