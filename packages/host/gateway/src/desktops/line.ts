import { once } from "node:events";
import { Agent, type ClientRequest, type OutgoingHttpHeaders, request } from "node:http";
import { connect, type OnReadOpts, type Socket } from "node:net";
import { GATEWAY_KEY_HEADER, GATEWAY_USER_HEADER } from "@baseimage-gui/protocol";
import { ANSWER_MS, type State } from "../engines/backend.ts";

/** Less than the time after which a desktop closes an unused connection. */
const UNUSED_MS = 30_000;
const REPORT_BYTES = 16 * 1024;

/** The desktop cannot be reached, although the engine answers. */
export class Unreachable extends Error {
  readonly state: State["name"];

  constructor(state: State["name"]) {
    super(`the desktop is ${state}`);
    this.state = state;
  }
}

/** The connections to one desktop. A request on one that is open costs the engine nothing. */
export class Line {
  readonly #agent = new Agent({ keepAlive: true, timeout: UNUSED_MS });
  readonly #key: string;
  readonly #lookUp: () => Promise<State>;

  constructor(key: string, lookUp: () => Promise<State>) {
    this.#key = key;
    this.#lookUp = lookUp;
    this.#agent.createConnection = (_, done) =>
      void this.connect().then(
        (socket) => done?.(null, socket),
        (error) => done?.(error, undefined as never),
      );
  }

  /**
   * The address of a desktop that has stopped goes to another, whose user could listen there. So the engine is asked
   * again once the connection stands, and nothing is sent unless the same run still has the address.
   */
  async connect(onread?: OnReadOpts): Promise<Socket> {
    const before = await this.#lookUp();
    if (before.name !== "running") throw new Unreachable(before.name);
    const socket = connect({ ...before.address, noDelay: true, onread }).on("error", () => {});
    try {
      await once(socket, "connect", { signal: AbortSignal.timeout(ANSWER_MS) }).catch(() =>
        Promise.reject(new Unreachable("running")),
      );
      const after = await this.#lookUp();
      if (after.name !== "running" || after.run !== before.run || socket.destroyed) throw new Unreachable(after.name);
      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  /** The headers by which the desktop admits a request. `user` is undefined for a guest. */
  credentialsFor(user: string | undefined): OutgoingHttpHeaders {
    const name = user === undefined ? {} : { [GATEWAY_USER_HEADER]: Buffer.from(user).toString("latin1") };
    return { ...name, [GATEWAY_KEY_HEADER]: this.#key };
  }

  request(method: string, path: string, headers: OutgoingHttpHeaders): ClientRequest {
    return request({ agent: this.#agent, method, path, headers });
  }

  /** For how many seconds no one has watched. "refused" if it does not know our key, and undefined without an answer. */
  async askUnwatched(): Promise<number | "refused" | undefined> {
    const asking = this.request("GET", "/metadata", this.credentialsFor("gateway")).on("error", () => {});
    const givenUp = new AbortController();
    const timer = setTimeout(() => givenUp.abort(asking.destroy()), ANSWER_MS);
    try {
      const [answer] = await once(asking.end(), "response", { signal: givenUp.signal });
      let text = "";
      // Its user decides what a desktop answers.
      for await (const piece of answer) {
        text += piece;
        if (text.length > REPORT_BYTES) return undefined;
      }
      const seconds = answer.statusCode === 200 ? JSON.parse(text).unwatchedSeconds : undefined;
      if (Number.isInteger(seconds) && seconds >= 0) return seconds;
      return answer.statusCode < 500 ? "refused" : undefined;
    } catch {
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.#agent.destroy();
  }
}
