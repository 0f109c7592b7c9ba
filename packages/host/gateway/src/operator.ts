// What the operator's commands do. They go straight to the engine, so no gateway has to run.
import { withUser } from "@baseimage-gui/accounts/htpasswd";
import { promptForPassword, readPassword } from "@baseimage-gui/accounts/password-input";
import { faultOfName, faultOfPassword } from "@baseimage-gui/accounts/rules";
import { ExplainedError, errorMessage, quote } from "@baseimage-gui/errors";
import type { Backend, Listed } from "./engines/backend.ts";
import { hashPassword, namesIn } from "./login/users.ts";
import { userId } from "./names.ts";
import type { Place } from "./options.ts";

const unchanged = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: "Nothing has changed.", fix });

export class Operator {
  readonly backend: Backend;
  readonly #place: Place;

  constructor(backend: Backend, place: Place) {
    this.backend = backend;
    this.#place = place;
  }

  async list(): Promise<Listed[]> {
    const [volumes, active] = await Promise.all([this.backend.listVolumes(), this.backend.listActive()]);
    const all = new Map(
      [...volumes.map((volume): Listed => ({ ...volume, state: "stopped" })), ...active].map((each) => [each.id, each]),
    );
    return [...all.values()].sort((a, b) => a.user.localeCompare(b.user) || a.app.localeCompare(b.app));
  }

  async desktopsOf(user: string, app: string | undefined): Promise<Listed[]> {
    const found = (await this.list()).filter(
      (desktop) => desktop.user === user && (app ?? desktop.app) === desktop.app,
    );
    if (found.length > 0) return found;
    throw unchanged(
      `The gateway ${this.#place.name} has no such desktop of ${quote(user)}.`,
      '"baseimage-gui gateway ls" lists them.',
    );
  }

  logOut(user: string): Promise<void> {
    return this.backend.addEnding({ userId: userId(this.#place.name, user), at: Date.now() });
  }

  async users(): Promise<string[]> {
    return namesIn(await this.backend.openHome());
  }

  async setPassword(user: string, isOnInput: boolean): Promise<void> {
    const nameFault = faultOfName(user);
    if (nameFault) throw unchanged(`The name ${quote(user)} ${nameFault}.`, "Choose another.");
    if (!isOnInput && !process.stdin.isTTY)
      throw unchanged("There is no terminal to ask for the password.", "Use --password-stdin.");
    const home = await this.backend.openHome();
    const password = await (isOnInput ? readPassword() : promptForPassword()).catch((error) => {
      throw unchanged(errorMessage(error), "Try again.");
    });
    const fault = faultOfPassword(password);
    if (fault) throw unchanged(`The password ${fault}.`, "Choose another.");
    const hash = hashPassword(password);
    await home.changeUsers((file) => withUser(file, user, hash));
  }

  async deleteUser(user: string): Promise<void> {
    const home = await this.backend.openHome();
    if (!namesIn(home).includes(user))
      throw unchanged(`There is no user ${quote(user)}.`, '"baseimage-gui gateway user list" names them.');
    // An empty file would be taken for a first start.
    const keepFilled = (file: Buffer): Buffer => (file.length > 0 ? file : Buffer.from("# No one may log in.\n"));
    await home.changeUsers((file) => keepFilled(withUser(file, user, undefined)));
  }
}
