import type { Socket } from "node:net";
import { VNC_SOCKET } from "@baseimage-gui/protocol";
import { BufferedWire } from "@baseimage-gui/rfb";
import { setDesktopSize } from "@baseimage-gui/rfb/client-messages";
import { Controller } from "@baseimage-gui/rfb/controller";
import type { VncGate } from "../access/vnc-gate.ts";
import { connectPatiently } from "./vnc-socket.ts";

/** While a viewer is connected, the X server compares every frame with the last. Leaving releases held buttons. */
const IDLE_MS = 60_000;

/** Joins the VNC server as a viewer of our own. */
export async function connectController(gate: VncGate): Promise<{ controller: Controller; socket: Socket }> {
  const socket = await connectPatiently({ path: VNC_SOCKET });
  const wire = new BufferedWire((bytes) => socket.write(bytes));
  socket.on("data", wire.receive).on("error", wire.end).on("close", wire.end);
  socket.setTimeout(IDLE_MS, () => socket.destroy());
  return { controller: await Controller.join(wire, gate.readPasswordFile?.()), socket };
}

export async function resizeScreen(gate: VncGate, width: number, height: number): Promise<void> {
  const { controller, socket } = await connectController(gate);
  await controller.send([setDesktopSize(width, height)]).finally(() => socket.destroy());
}
