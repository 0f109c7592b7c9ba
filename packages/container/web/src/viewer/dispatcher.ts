import { errorMessage } from "@baseimage-gui/errors";
import type { Pacer } from "@baseimage-gui/pacing";
import {
  type ChannelMessage,
  PART_BYTES,
  type Reply,
  type RequestFailure,
  unpackMessage,
} from "@baseimage-gui/protocol";
import { refuse } from "@baseimage-gui/rfb";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { DesktopError } from "@baseimage-gui/session/errors";
import { object, safeParse } from "valibot";
import { warnSparingly } from "../logs/index.ts";
import {
  type BoundChannel,
  grants,
  type Handler,
  type Hooks,
  type Incoming,
  type Outgoing,
  type Page,
} from "./channel.ts";
import type { Connection } from "./connection.ts";
import { Outbox } from "./outbox.ts";
import type { PageInput } from "./page-input.ts";

/** Of one type. */
export const MOST_WAITING = 64;

/** One type of message that this page may send. */
interface Route extends Incoming {
  feature: string;
  handle: Handler<ChannelMessage>;
  parts: Uint8Array[];
  /** Of the parts, including any that were dropped for the limit. */
  partBytes: number;
  waiting: number;
  last: Promise<void>;
}

function report(feature: string, error: unknown): void {
  warnSparingly(feature, `The feature '${feature}' failed for a page, which stays connected: ${errorMessage(error)}`);
}

async function guarded(feature: string, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    report(feature, error);
  }
}

function unpack(bytes: Buffer): ReturnType<typeof unpackMessage> {
  try {
    return unpackMessage(bytes);
  } catch {
    return refuse("it sent a message that is not the page's");
  }
}

/** The server's end of one page's channel. It alone checks access, and a feature's failure ends here. */
export class Dispatcher {
  readonly #connection: Connection;
  readonly #pacer: Pacer;
  readonly #input: PageInput;
  readonly #desktop: Pick<Desktop, "requireSwitch">;
  readonly #outbox: Outbox;
  readonly #routes = new Map<string, Route | RequestFailure>();
  #heldBytes = 0;

  constructor(connection: Connection, pacer: Pacer, input: PageInput, desktop: Pick<Desktop, "requireSwitch">) {
    this.#connection = connection;
    this.#pacer = pacer;
    this.#input = input;
    this.#desktop = desktop;
    this.#outbox = new Outbox(connection, pacer);
  }

  open(channel: BoundChannel): void {
    const { name: feature, receives, sends } = channel;
    const { role, ended } = this.#connection;
    for (const type of Object.keys(receives)) this.#routes.set(type, "denied");
    if (![...Object.values(receives), ...Object.values(sends)].some(({ needs }) => grants(role, needs))) return;
    void guarded(feature, () => {
      const handlers = channel.open(this.#pageFor(channel));
      for (const [type, rule] of Object.entries(receives).filter(([, { needs }]) => grants(role, needs))) {
        const handle = handlers[type] as Handler<ChannelMessage>;
        this.#routes.set(type, {
          ...rule,
          feature,
          handle,
          parts: [],
          partBytes: 0,
          waiting: 0,
          last: Promise.resolve(),
        });
      }
      const { onClose, onInput, onUpdate, onResize, onDelivery }: Hooks = handlers;
      if (onClose) ended.addEventListener("abort", () => guarded(feature, onClose));
      if (onInput) this.#input.on("event", (isWheel) => guarded(feature, () => onInput(isWheel)));
      if (onUpdate) this.#pacer.on("update", (...details) => guarded(feature, () => onUpdate(...details)));
      if (onResize) this.#pacer.on("resize", () => guarded(feature, onResize));
      if (onDelivery) this.#pacer.on("delivery", (delivery) => guarded(feature, () => onDelivery(delivery)));
    });
  }

  /** Throws if the page is to be dropped. */
  receive(bytes: Buffer): void {
    const [message, part] = unpack(bytes);
    const requestId = Number.isSafeInteger(message.requestId) ? message.requestId : undefined;
    const turnDown = (error: RequestFailure): void => this.#reply(requestId, { error });
    const route = this.#routes.get(message.type) ?? "unknown";
    if (typeof route === "string") return void turnDown(route);

    const { bodyLimit = 0, fields, input, way = "channel" } = route;
    // A part is counted in full, so that a flood of tiny ones meets the limit too.
    route.partBytes += message.isPart ? Math.max(part.length, PART_BYTES) : part.length;
    const isTooLong = route.partBytes > bodyLimit;
    if (!isTooLong) {
      route.parts.push(part);
      this.#count(part.length);
    }
    if (message.isPart) return;
    const body = Buffer.concat(route.parts.splice(0));
    route.partBytes = 0;
    const parsed = safeParse(object(fields), message, { abortEarly: true });
    if (isTooLong || !parsed.success) {
      this.#count(-body.length);
      return void turnDown(isTooLong ? "tooLong" : "malformed");
    }

    const carryOut = (): Promise<void> | undefined =>
      this.#inTurn(route, () => this.#carryOut(route, { ...parsed.output, type: message.type }, body, requestId));
    if (input) this.#input.queue.add(way, bytes.length, carryOut);
    else void carryOut();
  }

  #pageFor({ sends }: BoundChannel): Page<ChannelMessage> {
    const { role, visitor, ended } = this.#connection;
    const outbox = this.#outbox;
    const mayGet = ({ type }: ChannelMessage): boolean => {
      const rule = Object.hasOwn(sends, type) ? sends[type] : undefined;
      if (!rule) throw new Error(`The message ${type} is not declared`);
      return grants(role, rule.needs);
    };
    return {
      ...{ visitor, ended, pacer: this.#pacer, input: this.#input },
      send(message, body) {
        if (!mayGet(message)) return;
        const { isState, isPicture } = sends[message.type] as Outgoing;
        void (isState ? outbox.sendState(message) : outbox.send(message, body, isPicture ? "picture" : "message"));
      },
      async sendBulk(message, source, signal) {
        if (mayGet(message)) await outbox.sendBulk(message, source, signal);
      },
    };
  }

  /** Messages of one type are carried out one after the other. `work` returns nothing if it is done at once. */
  #inTurn(route: Route, work: () => Promise<void> | undefined): Promise<void> | undefined {
    if (route.waiting >= MOST_WAITING) return void this.#connection.drop("it sent too much at once");
    const pending = route.waiting > 0 ? route.last.then(work) : work();
    if (!pending) return undefined;
    route.waiting++;
    route.last = pending.then(() => void route.waiting--);
    return route.last;
  }

  #carryOut(route: Route, message: ChannelMessage, body: Buffer, requestId?: number): Promise<void> | undefined {
    const { feature, input } = route;
    const handle = (): unknown => this.#connection.ended.aborted || route.handle(message, body);
    const finish = (answer: unknown): Promise<void> | undefined => {
      this.#count(-body.length);
      return this.#answer(requestId, answer);
    };
    const fail = (error: unknown): undefined => {
      const isForPage = error instanceof DesktopError;
      if (!isForPage || requestId === undefined) report(feature, error);
      this.#count(-body.length);
      return void this.#reply(requestId, { error: isForPage ? error.failure : "failed" });
    };
    try {
      const answer = typeof input === "string" ? this.#desktop.requireSwitch(input).then(handle) : handle();
      return answer instanceof Promise ? answer.then(finish, fail) : finish(answer);
    } catch (error) {
      return fail(error);
    }
  }

  #answer(requestId: number | undefined, answer: unknown): Promise<void> | undefined {
    const { body, ...result } = Object(answer) as { body?: Buffer };
    // Parts cost a round trip, since the reply waits until the page has them.
    if (!body || body.length <= PART_BYTES || requestId === undefined)
      return void this.#reply(requestId, { result }, body);
    this.#count(body.length);
    return this.#outbox.sendBulk({ type: "reply", requestId, isPart: true }, body).then(() => {
      this.#count(-body.length);
      this.#reply(requestId, { result });
    });
  }

  #reply(requestId: number | undefined, outcome: Pick<Reply, "result" | "error">, body?: Buffer): void {
    if (requestId !== undefined) void this.#outbox.send({ type: "reply", requestId, ...outcome }, body);
  }

  #count(bytes: number): void {
    this.#heldBytes += bytes;
    this.#connection.hold("bodies", this.#heldBytes);
  }
}
