// What a feature declares in order to talk to the page, and what it is handed.
import type { Delivery, Pacer } from "@baseimage-gui/pacing";
import type { Access, Box, ChannelMessage } from "@baseimage-gui/protocol";
import type { VncSwitch } from "@baseimage-gui/session/desktop";
import type { GenericSchema } from "valibot";
import type { Visitor } from "../access/visitor.ts";

/** Each includes those before it. An owner is anyone who is no guest. */
export type Role = Access | "owner";
const ROLES: Role[] = ["view", "control", "owner"];

export const grants = (role: Role, needed: Role): boolean =>
  ROLES.includes(needed) && ROLES.indexOf(role) >= ROLES.indexOf(needed);

/**
 * A page's input has two ways to the X server: its VNC connection, and our own X connection for the channel. Typing
 * takes both, and is never overtaken, since it has limits of its own.
 */
export type Way = "vnc" | "channel" | "typing";

export interface Incoming<Message = ChannelMessage> {
  needs: Role;
  fields: { [Name in Exclude<keyof Message, keyof ChannelMessage>]-?: GenericSchema<unknown, Message[Name]> };
  /** In bytes. Without it, the message has no body. */
  bodyLimit?: number;
  /** It reaches the X server in its order with the viewer's keys, and is refused while the switch named here is off. */
  input?: true | VncSwitch;
  /** For input. The usual one is "channel". */
  way?: Way;
}

export interface Outgoing {
  needs: Role;
  /** Each replaces the one before, so a page that is slow to read gets only the latest. */
  isState?: true;
  /** It shows the screen, so it takes up the screen's room on the link. */
  isPicture?: true;
}

/** A Buffer will do. */
export interface BulkSource {
  length: number;
  subarray(start: number, end: number): Uint8Array | Promise<Uint8Array>;
}

/** One page, for one feature. It is sent only what its role allows. */
export interface Page<Out extends ChannelMessage> {
  readonly visitor: Visitor;
  readonly ended: AbortSignal;
  readonly pacer: Pick<Pacer, "bandwidth" | "hasCursor" | "screen" | "quality" | "mute" | "catchUp" | "unmute">;
  readonly input: {
    /** For a message that is input. Resolves once the X server has carried out these RFB events, and all before. */
    send(events: Buffer[]): Promise<void>;
    /** Input that comes from now on waits for this. */
    holdUntil(event: Promise<unknown>): void;
  };
  send(message: Out, body?: Uint8Array): void;
  /** Sends the message once for each part of the bytes, as the link has room. Resolves once the page has all, or has left. */
  sendBulk(message: Out, source: BulkSource, signal?: AbortSignal): Promise<void>;
}

/** An object is the reply to a request, with `body` as its bytes. A `DesktopError` is the page's to show. */
export type Handler<Message> = (message: Message, body: Buffer) => unknown;

export interface Hooks {
  onClose?(): unknown;
  /** For each of VNC's events of a key or the pointer, before it is passed on. */
  onInput?(isWheel: boolean): unknown;
  /** These three are the pacer's events. */
  onUpdate?(boxes: Box[], isMoving: boolean): unknown;
  onResize?(): unknown;
  onDelivery?(delivery: Delivery): unknown;
}

export type Handlers<In extends ChannelMessage> = { [Message in In as Message["type"]]: Handler<Message> } & Hooks;

export interface Channel<In extends ChannelMessage, Out extends ChannelMessage, State = undefined> {
  receives: { [Message in In as Message["type"]]: Incoming<Message> };
  sends: Record<Out["type"], Outgoing>;
  /** For each page whose role allows any of these messages. */
  open(page: Page<Out>, state: State): Handlers<In>;
}

/** A channel with its feature's name and state, and without the types of its messages. */
export interface BoundChannel {
  name: string;
  receives: Record<string, Incoming>;
  sends: Record<string, Outgoing>;
  open(page: Page<ChannelMessage>): Handlers<ChannelMessage>;
}

export function bindChannel<In extends ChannelMessage, Out extends ChannelMessage, State>(
  name: string,
  { receives, sends, open }: Channel<In, Out, State>,
  state: State,
): BoundChannel {
  return { name, receives, sends, open: (page: Page<Out>) => open(page, state) } as unknown as BoundChannel;
}
