import { quote } from "@baseimage-gui/errors";
import type { Command } from "commander";
import coerce from "semver/functions/coerce.js";
import { findEngine } from "../engine/choose.ts";
import { askAddresses } from "../fleet/addresses.ts";
import { listContainers } from "../fleet/containers.ts";
import { isBehind } from "../fleet/desktop.ts";
import { version } from "../sources.ts";
import { harmless, table } from "./display.ts";
import { subcommand, wholeNumber } from "./options.ts";
import { printResult, usageError } from "./outcome.ts";

interface Options {
  json?: boolean;
  all?: boolean;
  insecure?: boolean;
  tokenOverHttp?: boolean;
  outdated?: string | true;
  timeout: number;
}

const ADDRESS_LIMIT = 10_000;
const VERSION = /^v?\d+(\.\d+){0,2}(-[\w.-]+)?$/;

export function addLs(program: Command, signal: AbortSignal): void {
  subcommand(program, "ls", "list the engine's containers that are made from our images, or ask addresses", [
    "ls",
    "ls --outdated 1.4",
    "ls host-a:5800 https://desktops.example/editor/ --json",
  ])
    .argument("[url...]", "ask these, with the token in WEB_API_TOKEN if that is set")
    .option("-a, --all", "stopped containers too")
    .option("--outdated [version]", "only those whose base is older (default: this command's version)")
    .option("--timeout <seconds>", "for each one's answer", wholeNumber(1, 600), 5)
    .option("--insecure", "accept any certificate, such as a container's own")
    .option("--token-over-http", "send the token to other machines without HTTPS too")
    .action(async (addresses: string[], options: Options) => {
      const { json, all = false, insecure = false, tokenOverHttp = false, outdated, timeout } = options;
      let wanted = outdated === true ? version : outdated;
      if (wanted !== undefined && !VERSION.test(wanted)) {
        if (!/[:/]/.test(wanted)) throw usageError(`${quote(wanted)} is not a version.`, "Write it like 1.4 or 1.4.2.");
        // "--outdated URL": the option has taken the first address.
        addresses.unshift(wanted);
        wanted = version;
      }
      if (addresses.length > ADDRESS_LIMIT) throw usageError("There are over 10,000 addresses.", "Ask them in parts.");
      const timeoutMs = timeout * 1000;
      const token = process.env.WEB_API_TOKEN?.trim();
      const found = await (addresses.length > 0
        ? askAddresses(addresses, { timeoutMs, token, insecure, tokenOverHttp, signal })
        : listContainers(await findEngine(signal), all, timeoutMs));

      const least = coerce(wanted, { includePrerelease: true })?.version;
      const desktops = least ? found.filter((desktop) => isBehind(desktop, least)) : found;
      const rows = desktops.map(({ name, application, baseVersion, health, url, error }) =>
        [name, application?.slice(0, 40), baseVersion?.slice(0, 40), health, error ?? url].map((cell) =>
          harmless(cell ?? "-"),
        ),
      );
      printResult(json, desktops, table([["NAME", "APPLICATION", "BASE", "HEALTH", "URL"], ...rows]));
      const unknown = found.filter(({ baseVersion }) => baseVersion === null).length;
      if (least && unknown > 0) console.error(`Left out, because their version is not known: ${unknown}.`);
    });
}
