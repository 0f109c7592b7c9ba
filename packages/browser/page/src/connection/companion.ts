import {
  type ContentType,
  type MenuEntry,
  type Notice,
  PART_BYTES,
  type PageMessage,
  type Request,
  type ServerMessage,
  type Sizing,
} from "@baseimage-gui/protocol";
import { t } from "../languages/index.ts";

type Bytes = Uint8Array<ArrayBuffer>;

export interface Answer {
  contentType?: ContentType;
  menu?: MenuEntry[];
  parts: Bytes[];
}

function toBase64(bytes: Bytes): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}

function fromBase64(text: string): Bytes {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

/** The page's end of the text frames: see packages/common/protocol. */
export class Companion {
  readonly #socket: WebSocket;
  readonly #waiting: { resolve(answer: Answer): void; reject(error: Error): void }[] = [];
  #parts: Bytes[] = [];
  /** Set by the clipboard. */
  onCopied = (): void => {};

  constructor(socket: WebSocket, onNotice: (notice: Notice) => void) {
    this.#socket = socket;
    socket.addEventListener("message", ({ data }) => {
      if (typeof data === "string") this.#receive(JSON.parse(data), onNotice);
    });
    socket.addEventListener("close", () => this.#abandon());
  }

  ask(request: Request, content: Bytes = new Uint8Array()): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      if (this.#socket.readyState !== WebSocket.OPEN) return this.#abandon();
      for (let at = 0; at < content.length; at += PART_BYTES) {
        this.#send({ type: "part", data: toBase64(content.subarray(at, at + PART_BYTES)) });
      }
      this.#send(request);
    });
  }

  tell(sizing: Sizing): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#send(sizing);
  }

  #send(message: PageMessage): void {
    this.#socket.send(JSON.stringify(message));
  }

  #abandon(): void {
    for (const { reject } of this.#waiting.splice(0)) reject(new Error(t("The connection was lost.")));
  }

  #receive(message: ServerMessage, onNotice: (notice: Notice) => void): void {
    if (message.type === "part") this.#parts.push(fromBase64(message.data));
    else if (message.type === "copied") this.onCopied();
    else if (message.type !== "reply") onNotice(message);
    else {
      const [asker, parts] = [this.#waiting.shift(), this.#parts];
      this.#parts = [];
      if (message.error) asker?.reject(new Error(message.error));
      else asker?.resolve({ contentType: message.contentType, menu: message.menu, parts });
    }
  }
}
