// The encoder process. The web server starts it when something moves, and ends it when that has stopped.
import { errorMessage } from "@baseimage-gui/errors";
import { preferForOomKill } from "@baseimage-gui/memory";
import { Connection } from "@baseimage-gui/x-client/connection";
import type { Pointer } from "../protocol.ts";
import { Camera } from "./camera.ts";
import type { Order, Report } from "./messages.ts";
import { followPointer } from "./pointer.ts";
import { Vp8Encoder } from "./vp8.ts";

const report = (message: Report): void => void process.send?.(message);
const camera = new Camera(report);
const streams = new Map<number, { encoder: Vp8Encoder; take: number }>();

function close(stream: number): void {
  streams.get(stream)?.encoder.close();
  streams.delete(stream);
}

/** A stream gets its next order only once this one is answered. */
async function carryOut(order: Order, findPointer: () => Promise<Pointer>): Promise<void> {
  const { stream } = order;
  if (order.type === "close") return close(stream);
  const { latest, take, frameMs } = camera;
  const answer = { type: "frame", stream, take, isKey: false, width: 0, height: 0 } as const;
  if (!latest) return report(answer);
  if (streams.get(stream)?.take !== take) close(stream);
  const encoder = streams.get(stream)?.encoder ?? new Vp8Encoder(latest, order.bitsPerSecond);
  streams.set(stream, { encoder, take });
  const [frame, pointer] = await Promise.all([
    encoder.encode(latest, { ...order, durationMs: frameMs }),
    order.wantsPointer ? findPointer() : undefined,
  ]);
  report({ ...answer, width: latest.width, height: latest.height, ...frame, pointer });
}

/** Unlike process.exit(), this waits for no thread. */
const leave = (): void => void process.kill(process.pid, "SIGKILL");

async function main(): Promise<void> {
  const x = await Connection.open(process.env.DISPLAY ?? ":0");
  void x.closed.then(leave);
  const findPointer = await followPointer(x, report);
  process.on("message", (order: Order) => carryOut(order, findPointer));
  await camera.start(x);
}

process.on("disconnect", leave).on("uncaughtException", (error) => {
  console.error(errorMessage(error));
  leave();
});
preferForOomKill();
void main();
