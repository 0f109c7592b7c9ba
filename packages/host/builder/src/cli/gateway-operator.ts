import { quote } from "@baseimage-gui/errors";
import type { Operator } from "@baseimage-gui/gateway";
import { PLACE_OPTIONS, readOptions } from "@baseimage-gui/gateway/options";
import type { Command } from "commander";
import { findEngine } from "../engine/choose.ts";
import { confirm } from "./confirm.ts";
import { harmless } from "./display.ts";
import { flagsIn, withTable } from "./gateway-options.ts";
import { subcommand } from "./options.ts";
import { printResult, usageError } from "./outcome.ts";

interface Flags {
  json?: boolean;
  yes?: boolean;
  passwordStdin?: boolean;
}

function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) =>
      harmless(
        row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join("  ")
          .trimEnd(),
      ),
    )
    .join("\n");
}

export function addOperatorCommands(gateway: Command, signal: AbortSignal): void {
  async function open(flags: Flags): Promise<Operator> {
    const place = readOptions(PLACE_OPTIONS, flagsIn(flags));
    const { connectKubernetes, DockerBackend, Operator } = await import("@baseimage-gui/gateway");
    const backend = place.kubernetes
      ? await connectKubernetes(place, place.kubernetes)
      : new DockerBackend((await findEngine(signal)).docker, place);
    return new Operator(backend, place);
  }
  const add = (parent: Command, name: string, summary: string, example: string): Command =>
    withTable(subcommand(parent, name, summary, [`gateway ${example}`]), PLACE_OPTIONS);
  const forDesktops = (name: string, summary: string): Command =>
    add(gateway, name, summary, `${name} ann`)
      .argument("<user>")
      .argument("[id]", "one image's id (default: all of the user's desktops)");

  add(gateway, "ls", "list the users' desktops", "ls")
    .alias("list")
    .action(async (flags: Flags) => {
      const desktops = await (await open(flags)).list();
      const rows = desktops.map(({ user, app, state, id }) => [user, app, state, id]);
      printResult(
        flags.json,
        { desktops },
        rows.length > 0 ? table([["USER", "IMAGE", "STATE", "DESKTOP"], ...rows]) : "There are no desktops.",
      );
    });
  forDesktops("stop", "stop a user's desktop; its files stay").action(
    async (user: string, app: string | undefined, flags: Flags) => {
      const operator = await open(flags);
      const ids = (await operator.desktopsOf(user, app)).map(({ id }) => id);
      await Promise.all(ids.map((id) => operator.backend.stop(id)));
      printResult(flags.json, { stopped: ids }, `Stopped ${ids.join(", ")}.`);
    },
  );
  forDesktops("rm", "remove a user's desktop with its files")
    .option("-y, --yes", "do not ask")
    .action(async (user: string, app: string | undefined, flags: Flags) => {
      const operator = await open(flags);
      const desktops = await operator.desktopsOf(user, app);
      if (!flags.yes && !process.stdin.isTTY)
        throw usageError("Removing a volume needs your consent, and there is no terminal to ask.", "Add --yes.");
      const question = `Delete all files of ${quote(user)} in ${desktops.map((desktop) => desktop.app).join(" and ")} for good?`;
      const ids = flags.yes || (await confirm(question, signal)) ? desktops.map(({ id }) => id) : [];
      await Promise.all(ids.map((id) => operator.backend.remove(id)));
      printResult(flags.json, { removed: ids }, ids.length > 0 ? `Removed ${ids.join(", ")}.` : "Nothing was removed.");
    });
  add(gateway, "logout", "end all of a user's sessions", "logout ann")
    .argument("<user>")
    .action(async (user: string, flags: Flags) => {
      const operator = await open(flags);
      await operator.logOut(user);
      if (!(await operator.list()).some((desktop) => desktop.user === user)) {
        console.error(`WARNING: ${quote(user)} has no desktop at this gateway. Check the spelling, and --name.`);
      }
      printResult(flags.json, { loggedOut: user }, `${quote(user)} is logged out.`);
    });

  const users = gateway.command("user").description("manage who can log in with a password; changes apply at once");
  add(users, "add", "add a user, or set a user's password", "user add ann")
    .alias("update")
    .argument("<user>")
    .option("--password-stdin", "read the password from standard input")
    .action(async (user: string, flags: Flags) => {
      await (await open(flags)).setPassword(user, flags.passwordStdin === true);
      printResult(flags.json, { user }, `Set the password of ${quote(user)}.`);
    });
  add(users, "del", "remove a user; their files stay", "user del ann")
    .argument("<user>")
    .action(async (user: string, flags: Flags) => {
      await (await open(flags)).deleteUser(user);
      printResult(
        flags.json,
        { deleted: user },
        `Deleted ${quote(user)}. "baseimage-gui gateway rm" removes their files.`,
      );
    });
  add(users, "list", "print the names", "user list").action(async (flags: Flags) => {
    const names = await (await open(flags)).users();
    printResult(flags.json, { users: names }, names.map(harmless).join("\n"));
  });
}
