import { readFile } from "node:fs/promises";
import { SocketAddress } from "node:net";
import { plainAddress } from "@baseimage-gui/http/proxies";
import type { ViewerSummary } from "@baseimage-gui/protocol";

const ESTABLISHED = "01";

function toAddress(hex: string): string {
  const bytes = Buffer.from(hex, "hex").swap32();
  if (bytes.length === 4) return bytes.join(".");
  const { address } = new SocketAddress({ family: "ipv6", address: bytes.toString("hex").replace(/(.{4})\B/g, "$1:") });
  return plainAddress(address) ?? address;
}

/** The addresses that are connected to a port, from a table such as /proc/net/tcp. */
export function parsePeers(table: string, port: number): string[] {
  const rows = table.matchAll(/^ *\d+: \w+:(\w{4}) ((?:[\dA-F]{8}){1,4}):\w{4} (\w\w)/gm);
  return [...rows].flatMap(([, local = "", peer = "", state]) =>
    state === ESTABLISHED && Number.parseInt(local, 16) === port ? toAddress(peer) : [],
  );
}

/** For a port on which the X server listens by itself. Only the kernel knows who is there. */
export async function listDirectViewers(port: number): Promise<ViewerSummary[]> {
  const tables = await Promise.all(
    ["tcp", "tcp6"].map((name) => readFile(`/proc/net/${name}`, "latin1").catch(() => "")),
  );
  return parsePeers(tables.join("\n"), port).map((address) => ({ kind: "vnc", address }));
}
