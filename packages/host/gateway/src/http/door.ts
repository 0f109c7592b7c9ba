// A desktop's own host. Its user decides what the desktop serves, so nothing of the gateway's may reach it.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { errorCode, quote } from "@baseimage-gui/errors";
import { keepLanguage } from "@baseimage-gui/http/languages";
import { Quota } from "@baseimage-gui/http/limits";
import type { Client } from "@baseimage-gui/http/proxies";
import { STOPPED_PATH, STOPPED_STATUS } from "@baseimage-gui/protocol";
import { Unreachable } from "../desktops/line.ts";
import type { Owned } from "../engines/backend.ts";
import type { Session } from "../login/sessions.ts";
import { log, wordingOf } from "../report.ts";
import { type Context, ENTER_PATH, FROM_ELSEWHERE, isFromElsewhere, isNavigation, originOf } from "./context.ts";
import { CROWDED, NO_SOCKET, NOT_LOGGED_IN, NOT_RUNNING, SILENT } from "./notices.ts";
import { HEADERS, turnAway } from "./pages.ts";
import { guestCookiesOf, headersToDesktop, passOn, removalsOf } from "./pass-on.ts";
import { logOut } from "./portal.ts";
import { tunnel } from "./tunnel.ts";

/** What is under way to one desktop. Its guests, whom only the desktop can check, leave room for its user. */
const [FOR_USER, FOR_GUESTS] = [128, 128];

interface Visit {
  request: IncomingMessage;
  response: ServerResponse;
  visitor: Client;
  id: string;
  /** For a WebSocket, what followed its request. */
  early?: Buffer;
}

interface Connection {
  socket: Socket;
  /** The desktop's user, also for a guest. */
  user: string;
  /** Those by which a guest has come. */
  guestCookies: string[];
  holds(): boolean;
  giveUp(): void;
}

function redirect(response: ServerResponse, location: string, more = {}): void {
  response.writeHead(302, { ...HEADERS, "referrer-policy": "no-referrer", location, ...more }).end();
}

export class Door {
  sockets = 0;
  readonly #context: Context;
  readonly #open = new Set<Connection>();
  readonly #places = { user: new Quota(Infinity, FOR_USER), guests: new Quota(Infinity, FOR_GUESTS) };

  constructor(context: Context) {
    this.#context = context;
  }

  /** Closes what belongs to a session that has ended. */
  review(): void {
    const users = new Set<string>();
    for (const { socket, user, holds, giveUp } of this.#open) {
      if (socket.destroyed) giveUp();
      else if (!holds()) {
        users.add(user);
        socket.destroy();
      }
    }
    for (const user of users)
      log(`The connections of ${quote(user)} are closed, since the session or the account has ended.`);
  }

  async serve(visit: Visit): Promise<void> {
    const { request, response, visitor, id } = visit;
    const { sessions, method, desktops, portal } = this.#context;
    if (isFromElsewhere(request, originOf(this.#context, id))) return turnAway(request, response, 403, FROM_ELSEWHERE);
    const [path = "", query = ""] = (request.url ?? "").split(/\?(.*)/s);
    if (path === ENTER_PATH) return this.#enter(visit, query);

    const app = id.replace(/-\w+$/, "");
    const found = await sessions.find(id, request);
    // Someone else may have logged in at the proxy since.
    const session = (method.userIn?.(request, visitor) ?? found?.user) === found?.user ? found : undefined;
    const toPortal = (target: string, more = {}): void =>
      redirect(response, new URL(keepLanguage(target, request.url), portal()).href, more);
    if (path === "/logout" && (session || guestCookiesOf(request.headers).length > 0)) {
      // Another host's link does not log anyone out.
      if (request.headers["sec-fetch-site"]?.endsWith("-site")) return toPortal("/");
      const target = session ? await logOut(this.#context, session) : "/";
      return toPortal(target, { "set-cookie": this.#dismissGuest(request) });
    }
    if (session) {
      if (path === `/${STOPPED_PATH}`) return toPortal(`/open/${app}?look`);
      return this.#passOn(visit, { id, app, user: session.user }, session, () =>
        toPortal(`/open/${app}${query && `?${query}`}`),
      );
    }
    if (path !== "/share" && guestCookiesOf(request.headers).length === 0) return this.#sendToLogin(visit, query);
    const desktop = desktops.known.get(id);
    const refuseGuest = (): void =>
      turnAway(request, response, path === "/webdata.json" ? STOPPED_STATUS : 503, NOT_RUNNING);
    if (!desktop || !sessions.credentialOf(desktop.user) || path === `/${STOPPED_PATH}`) return refuseGuest();
    return this.#passOn(visit, desktop, undefined, refuseGuest);
  }

  async #sendToLogin({ request, response, id }: Visit, query: string): Promise<void> {
    const { sessions, portal } = this.#context;
    if (isNavigation(request))
      return redirect(response, `${portal()}open/${id.replace(/-\w+$/, "")}${query && `?${query}`}`);
    turnAway(request, response, 401, NOT_LOGGED_IN, {
      code: "notLoggedIn",
      ending: await sessions.endingFor(id, request),
    });
  }

  /** Closes what this browser has open as a guest, and returns the headers that remove its links' cookies. */
  #dismissGuest({ headers, socket: own }: IncomingMessage): string[] {
    const held = guestCookiesOf(headers);
    for (const { socket, guestCookies } of this.#open) {
      if (socket !== own && guestCookies.some((cookie) => held.includes(cookie))) socket.destroy();
    }
    return removalsOf(held);
  }

  /** The portal's cookie never comes to this host. It hands over a ticket, which is good for this desktop alone. */
  async #enter({ request, response, id }: Visit, ticket: string): Promise<void> {
    const { keys, sessions } = this.#context;
    const { session, parameters } =
      (await keys.open<{ session: Session; parameters: string }>(`ticket ${id}`, ticket)) ?? {};
    if (!session || !(await sessions.accepts(session))) {
      return turnAway(request, response, 403, (t) => ({
        what: t("This way in has expired."),
        consequence: t("The request was refused."),
        fix: t("Open {address}", { address: this.#context.portal().href }),
      }));
    }
    // A logout at the portal cannot reach this host's cookies, so a user is no guest here as well.
    const cookies = [...(await sessions.cookieFor(id, session, request)), ...this.#dismissGuest(request)];
    redirect(response, `/${parameters}`, { "set-cookie": cookies });
  }

  /** `session` is undefined for a guest. */
  async #passOn(visit: Visit, desktop: Owned, session: Session | undefined, whenStopped: () => void): Promise<void> {
    const { request, response, visitor, id, early } = visit;
    const { desktops, sessions, portal } = this.#context;
    if (request.socket.destroyed) return;
    const release = this.#places[session ? "user" : "guests"].take(id);
    if (!release) return turnAway(request, response, 503, CROWDED);
    const connection = {
      holds: () => (session ? sessions.holds(session) : sessions.credentialOf(desktop.user) !== undefined),
      socket: request.socket,
      user: desktop.user,
      guestCookies: session ? [] : guestCookiesOf(request.headers),
      // A response that waits behind another is never told that its connection has closed.
      giveUp: () => early || response.emit("close"),
    };
    this.#open.add(connection);
    if (early) this.sockets++;
    (early ? request.socket : response).once("close", () => {
      release();
      this.#open.delete(connection);
      if (early) this.sockets--;
    });
    const line = desktops.lineTo(desktop);
    const headers = {
      ...headersToDesktop(request.headers),
      ...line.credentialsFor(session?.user),
      host: `${id}.${portal().host}`,
      "x-forwarded-for": visitor.address,
      "x-forwarded-proto": portal().protocol.slice(0, -1),
    };
    try {
      const { method = "", url = "", socket } = request;
      if (!early) return await passOn(request, response, line.request(method, url, headers));
      const status = await tunnel(socket, early, line, url, headers);
      if (status !== 101) turnAway(request, response, status, NO_SOCKET);
    } catch (error) {
      if (request.socket.destroyed) return;
      const isStopped = error instanceof Unreachable && error.state !== "running" && error.state !== "starting";
      const isSilent = error instanceof Unreachable || /^(ECONNRESET|EPIPE|HPE_)/.test(errorCode(error) ?? "");
      if (isNavigation(request) && (isStopped || (error instanceof Unreachable && session))) whenStopped();
      else if (isStopped) turnAway(request, response, STOPPED_STATUS, NOT_RUNNING);
      else turnAway(request, response, isSilent ? 502 : 503, isSilent ? SILENT : wordingOf(error));
    }
  }
}
