// What a desktop's login gives a program. Terminals and editors look for a shell in SHELL, or else in the account.
import { quote } from "@baseimage-gui/errors";
import { isExecutable } from "@baseimage-gui/programs";
import type { Context } from "../flavour.ts";

export const NO_LOGIN = "/sbin/nologin";

const installedShell = (): string => ["/bin/bash", "/usr/bin/bash"].find(isExecutable) ?? "/bin/sh";

/** For the account `app`. It need not exist yet, since packages are installed later. */
export function accountShell({ DISPLAY, SHELL = "" }: Record<string, string>): string {
  if (!DISPLAY) return NO_LOGIN;
  return /^\/[^:\n]+$/.test(SHELL) ? SHELL : installedShell();
}

/** For the services of the application's user, after the init scripts, which may have changed the account. */
export function loginVariables({ environment, user, log }: Context, passwd: string[][]): Record<string, string> {
  const { DISPLAY, SHELL, USER, LOGNAME } = environment;
  if (!DISPLAY) return {};
  const [name = "app", , , , , , listed = ""] = passwd.find((row) => row[2] === String(user.uid)) ?? [];
  const shell = isExecutable(listed) && !/\/(nologin|false)$/.test(listed) ? listed : installedShell();
  if (SHELL?.startsWith("/") && !isExecutable(SHELL)) {
    log.warn({
      what: `SHELL is ${quote(SHELL)}, and this image has no such program.`,
      consequence: "Terminals may stay empty, or close at once.",
      fix: `Install it, or leave SHELL out to get ${shell}.`,
    });
  }
  return { SHELL: SHELL || shell, USER: USER || name, LOGNAME: LOGNAME || name };
}
