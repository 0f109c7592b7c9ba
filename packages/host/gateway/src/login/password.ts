import { Accounts } from "@baseimage-gui/accounts/accounts";
import { FIELD_BYTES } from "@baseimage-gui/accounts/rules";
import { Verifier } from "@baseimage-gui/accounts/verifier";
import { causeOf } from "@baseimage-gui/http/endings";
import { keepLanguage } from "@baseimage-gui/http/languages";
import { GuessLimiter } from "@baseimage-gui/http/limits";
import { refuseFields, refuseGuess, refuseWhileBusy } from "@baseimage-gui/http/login-refusals";
import pLimit from "p-limit";
import type { Home } from "../engines/backend.ts";
import { loginPage, sendPage } from "../http/pages.ts";
import { counters, explanationOf, log } from "../report.ts";
import type { Method } from "./method.ts";

const WAITING_LIMIT = 256;

export function passwordLogin(home: Home): Method {
  const accounts = new Accounts(home.usersFile, (text) => log(`WARNING: ${text}`));
  const verifier = new Verifier(new URL("verify-worker.mjs", import.meta.url));
  const guesses = new GuessLimiter((address) => {
    counters.failedLogins++;
    log(`Failed login from ${address}.`);
  });
  // One at a time, because a guess counts as wrong until it is checked, and a whole class may share an address.
  const inTurn = pLimit(1);
  // One at a time too, or an older copy could replace a newer one.
  const reads = pLimit(1);
  let stamp = accounts.refresh();
  async function refresh(): Promise<void> {
    await reads(() => home.refreshUsers()).catch(explanationOf);
    stamp = accounts.refresh();
  }
  /** The account may be newer than this replica's copy. */
  async function verify(name: string, password: string): Promise<string | undefined> {
    const before = stamp;
    const credential = await accounts.verify(name, password, verifier.matches);
    if (credential) return credential;
    await refresh();
    return stamp === before ? undefined : accounts.verify(name, password, verifier.matches);
  }

  return {
    credentialOf: accounts.credentialOf,
    credentialChange: "passwordChanged",
    refresh,
    meet: async (_, reply, next, ending) =>
      sendPage(reply, 200, loginPage(next, "", ending && ((t) => causeOf(ending, t)))),
    addRoutes(app, admit) {
      app.get("/login", ({ url }, reply) => reply.redirect(keepLanguage("/", url)));
      app.post<{ Body?: URLSearchParams }>("/login", async ({ body, visitor }, reply) => {
        const [name, password, next] = [
          body?.get("username")?.trim() ?? "",
          body?.get("password") ?? "",
          body?.get("next") ?? "/",
        ];
        if ([name, password].some((field) => field === "" || Buffer.byteLength(field) > FIELD_BYTES))
          return refuseFields(reply, FIELD_BYTES);
        if (inTurn.pendingCount >= WAITING_LIMIT) return refuseWhileBusy(reply);
        let credential: string | undefined;
        const check = async (): Promise<boolean> => {
          credential = await verify(name, password);
          return credential !== undefined;
        };
        const isRight = await inTurn(() => guesses.attempt(visitor.address, check));
        if (isRight === undefined) return refuseGuess(reply);
        if (credential) return admit(reply, name, credential, next);
        return sendPage(
          reply,
          401,
          loginPage(next, name, (t) => t("Incorrect username or password.")),
        );
      });
    },
  };
}
