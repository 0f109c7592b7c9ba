import {
  CLIPBOARD_NOTICES_ONLY,
  Encoding,
  FENCE_REQUEST,
  MessageType,
  SHARED,
  setEncodings,
} from "./client-messages.ts";
import { approachServer } from "./negotiation.ts";
import { answerChallenge } from "./password.ts";
import { readUint8, readUint32 } from "./protocol.ts";
import { ProtocolError, type Wire } from "./wire.ts";

const [BELL, CLIPBOARD] = [2, 3];
const SERVER_INIT_BYTES = 20;

/** A viewer that sends keys and pointer events, and never asks for the picture. */
export class Controller {
  /** Resolves when the connection has ended. */
  readonly ended: Promise<void>;
  private readonly server: Wire;
  private readonly waiting: ((isDone: boolean) => void)[] = [];
  private hasEnded = false;

  private constructor(server: Wire) {
    this.server = server;
    this.ended = this.listen().catch(() => {
      this.hasEnded = true;
      for (const resolve of this.waiting) resolve(false);
    });
  }

  static async join(server: Wire, passwordFile: Buffer | undefined): Promise<Controller> {
    const challenge = await approachServer(server);
    if (challenge) server.write(answerChallenge(challenge, passwordFile ?? Buffer.alloc(8)));
    if ((await readUint32(server)) !== 0) throw new ProtocolError("the VNC server refused the connection");
    // A viewer that could not follow a change of the screen's size would be dropped by it.
    // For one that does not hear of the lamps, the server would switch Caps Lock on at every capital.
    const encodings = setEncodings([Encoding.fence, Encoding.desktopSize, Encoding.lamps]);
    server.write(Buffer.concat([SHARED, encodings, CLIPBOARD_NOTICES_ONLY]));
    await server.read(SERVER_INIT_BYTES);
    await server.read(await readUint32(server));
    return new Controller(server);
  }

  /** Resolves once the server has carried them out. */
  async send(messages: Buffer[]): Promise<void> {
    this.server.write(Buffer.concat([...messages, FENCE_REQUEST]));
    const isDone = !this.hasEnded && (await new Promise<boolean>((resolve) => this.waiting.push(resolve)));
    if (!isDone) throw new ProtocolError("the VNC server has gone");
  }

  private async listen(): Promise<never> {
    const { server } = this;
    for (;;) {
      const type = await readUint8(server);
      if (type === BELL) continue;
      const field = (await server.read(7)).readInt32BE(3);
      if (type !== CLIPBOARD && type !== MessageType.fence) throw new ProtocolError(`the server sent message ${type}`);
      await server.read(type === CLIPBOARD ? Math.abs(field) : await readUint8(server));
      // The top bit marks the server's own requests, with which it paces pictures.
      if (type === MessageType.fence && field >= 0) this.waiting.shift()?.(true);
    }
  }
}
