import { errorMessage } from "@baseimage-gui/errors";
import {
  CLIPBOARD_LIMIT,
  HEARTBEAT_MS,
  type Notice,
  PART_BYTES,
  type Reply,
  type Request,
  type ServerMessage,
} from "@baseimage-gui/protocol";
import { desktop } from "@baseimage-gui/session/desktop";
import type { WebSocket } from "ws";
import { checkClipboard } from "../access/clipboard-bans.ts";
import type { Hold } from "../access/visitor.ts";
import { parsePageMessage } from "./page-messages.ts";
import type { ScreenSize } from "./screen-size.ts";

const MOST_WAITING = 64;
/** One clipboard being written, and the next on its way. */
const MOST_HELD_BYTES = 2 * CLIPBOARD_LIMIT;
const POLICY_VIOLATION = 1008;

/** One viewer's side of the companion: see packages/common/protocol. */
class Conversation {
  readonly #viewer: WebSocket;
  /** Of each kind, only the latest is worth sending to a viewer that is slow to read. */
  readonly #notices = new Map<string, Notice>();
  #isNotifying = false;
  #parts: Buffer[] = [];
  #heldBytes = 0;
  #waiting = 0;
  #answered = Promise.resolve();

  readonly #isViewOnly: boolean;
  readonly #screenSize: ScreenSize;
  readonly #hold: Hold;

  constructor(viewer: WebSocket, isViewOnly: boolean, screenSize: ScreenSize, hold: Hold) {
    this.#hold = hold;
    this.#screenSize = screenSize;
    this.#isViewOnly = isViewOnly;
    this.#viewer = viewer;
  }

  readonly notify = async (notice: Notice, cause?: unknown): Promise<void> => {
    if (cause === this || (this.#isViewOnly && notice.type === "copied")) return;
    this.#notices.set(notice.type, notice);
    if (this.#isNotifying) return;
    this.#isNotifying = true;
    for (const [type, latest] of this.#notices) {
      this.#notices.delete(type);
      await this.#send(latest);
    }
    this.#isNotifying = false;
  };

  receive(bytes: Buffer): void {
    const message = parsePageMessage(bytes);
    if (!message || this.#waiting >= MOST_WAITING || this.#heldBytes > MOST_HELD_BYTES) {
      this.#viewer.close(POLICY_VIOLATION, message ? "Too much at once." : "Not a message of the page's.");
    } else if (message.type === "part") {
      if (this.#isViewOnly) return;
      const part = Buffer.from(message.data, "base64");
      this.#parts.push(part);
      // Counted in full, so that a flood of tiny parts meets the limit too.
      this.#heldBytes += Math.max(part.length, PART_BYTES);
      this.#hold("parts", this.#heldBytes);
    } else if (message.type === "sizing") {
      this.#screenSize.report(this, this.#isViewOnly ? { wantsSize: false, hasSize: false } : message);
    } else this.#enqueue(message);
  }

  #enqueue(request: Request): void {
    const parts = this.#parts;
    this.#parts = [];
    this.#waiting++;
    this.#answered = this.#answered.then(async () => {
      const reply = await this.#carryOut(request, Buffer.concat(parts)).catch((error) => ({
        error: errorMessage(error),
      }));
      await this.#send({ type: "reply", ...reply });
      this.#waiting--;
      for (const part of parts) this.#heldBytes -= Math.max(part.length, PART_BYTES);
      this.#hold("parts", this.#heldBytes);
      this.#hold("answer", 0);
    });
  }

  async #carryOut(request: Request, bytes: Buffer): Promise<Omit<Reply, "type"> | undefined> {
    const { session } = desktop;
    if (this.#isViewOnly) throw new Error("This link is for looking only.");
    if (!session || this.#viewer.readyState !== this.#viewer.OPEN) throw new Error("The desktop cannot be reached.");
    switch (request.type) {
      case "activate":
        return void session.activate(request.window);
      case "tray":
        return { menu: await desktop.trayItems.carryOut(request) };
      case "lendKeys":
        return void (await session.lendKeys(request.keysyms));
      case "settle":
        return void (await session.settle());
      case "writeClipboard":
        checkClipboard("in");
        await session.writeClipboard({ type: request.contentType, bytes });
        return void desktop.emit("notice", { type: "copied" }, this);
      case "readClipboard": {
        checkClipboard("out");
        const content = await session.readClipboard();
        this.#hold("answer", content?.bytes.length ?? 0);
        for (let at = 0; content && at < content.bytes.length; at += PART_BYTES) {
          await this.#send({ type: "part", data: content.bytes.toString("base64", at, at + PART_BYTES) });
        }
        return { contentType: content?.type };
      }
    }
  }

  #send(message: ServerMessage): Promise<unknown> {
    return new Promise((resolve) => this.#viewer.send(JSON.stringify(message), resolve));
  }
}

export async function converse(
  viewer: WebSocket,
  isViewOnly: boolean,
  screenSize: ScreenSize,
  hold: Hold,
): Promise<void> {
  await desktop.catchUp();
  if (viewer.readyState !== viewer.OPEN) return;
  const conversation = new Conversation(viewer, isViewOnly, screenSize, hold);
  const heartbeat = setInterval(conversation.notify, HEARTBEAT_MS, { type: "heartbeat" });
  desktop.on("notice", conversation.notify);
  viewer.on("message", (bytes: Buffer, isBinary) => isBinary || conversation.receive(bytes));
  viewer.on("close", () => {
    clearInterval(heartbeat);
    screenSize.leave(conversation);
    desktop.off("notice", conversation.notify);
  });
  for (const notice of desktop.news()) void conversation.notify(notice);
}
