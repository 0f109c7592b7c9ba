import { posix, resolve } from "node:path";

/** What `-v SOURCE:TARGET[:OPTIONS]` asks for. */
export interface Bind {
  source: string;
  target: string;
  options: string[];
  /** The source was given as a relative path, and so is on this machine. */
  isRelative: boolean;
  /** It is one file that the application is to open. */
  isFile?: boolean;
}

export function parseBind(text: string): Bind | undefined {
  const [, given, target, options] = /^((?:[A-Za-z]:\\)?[^:]+):(\/[^:]*)(?::([^:]+))?$/.exec(text) ?? [];
  if (!given || !target) return undefined;
  const isRelative = given.startsWith(".") || /^[^/]+\//.test(given);
  // The engine takes only absolute paths.
  const source = isRelative ? resolve(given) : given;
  return { source, target: posix.resolve(target), options: options?.split(",") ?? [], isRelative };
}

export const formatBind = ({ source, target, options }: Bind): string =>
  [source, target, options.join()].filter(Boolean).join(":");
