import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { errorMessage, explain, quote } from "@baseimage-gui/errors";
import { headlessSettings, readSettings } from "@baseimage-gui/settings";
import { AppUser, supplementaryGroups } from "../identity/app-user.ts";
import { findPlantedLink } from "../identity/planted-links.ts";
import { takeOwnership } from "../ownership/take-ownership.ts";

const USAGE = `usage: take-ownership [OPTION...] TARGET [UID [GID]]

Gives TARGET, and everything in it, to a user and a group. These keep their owner:
another user's mount below it, and a file with a hard link elsewhere.

  --user-id ID           default: USER_ID
  --group-id ID          default: GROUP_ID
  --sup-group-ids LIST   the user's other groups; default: SUP_GROUP_IDS
  --not-recursive        change TARGET only
  --skip-if-writable     do nothing if the user can create a file in TARGET
  --fail                 exit with 1 if a change fails`;

async function main(): Promise<number> {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const ids = { "user-id": text, "group-id": text, "sup-group-ids": text };
  const flags = { "not-recursive": flag, "skip-if-writable": flag, fail: flag, help: { ...flag, short: "h" } };
  const { values, positionals } = parseArgs({ options: { ...ids, ...flags }, allowPositionals: true });
  const [target, userId, groupId, ...surplus] = positionals;
  if (values.help || !target || surplus.length > 0) {
    console.error(USAGE);
    return 1;
  }
  if (!existsSync(target)) throw new Error(`${quote(target)} does not exist. Nothing was changed. Create it first.`);

  const environment = {
    ...process.env,
    USER_ID: userId ?? values["user-id"] ?? process.env.USER_ID,
    GROUP_ID: groupId ?? values["group-id"] ?? process.env.GROUP_ID,
    SUP_GROUP_IDS: values["sup-group-ids"] ?? process.env.SUP_GROUP_IDS,
  };
  const { USER_ID: uid, GROUP_ID: gid } = readSettings(headlessSettings, environment, "Nothing was changed.").values;
  const user = new AppUser({ uid, gid, groups: supplementaryGroups(environment) });
  if (values["skip-if-writable"] && !user.obstacleIn(target)) return 0;

  const link = process.geteuid?.() === 0 && uid !== 0 && findPlantedLink(target);
  if (link) {
    console.error(
      `${values.fail ? "ERROR" : "WARNING"}: ${quote(link)} is a link out of /config that root did not make. Nothing was changed. If you trust it, name the folder that it leads to.`,
    );
    return values.fail ? 1 : 0;
  }

  const recursive = !values["not-recursive"];
  const { failures, firstFailure, warnings } = await takeOwnership({ target, uid, gid, recursive });
  for (const warning of warnings) console.error(`WARNING: ${explain(warning)}`);
  if (failures === 0) return 0;
  console.error(
    `${values.fail ? "ERROR" : "WARNING"}: Not everything could be given to ${uid}:${gid} (${failures} in all; the first was ${firstFailure}). Those files keep their owner. Change it on the host or the share.`,
  );
  return values.fail ? 1 : 0;
}

main().then(process.exit, (error) => {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
});
