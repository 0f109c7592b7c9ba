import type { IncomingMessage } from "node:http";
import { BlockList, isIP, type Socket } from "node:net";
import type { Settings } from "@baseimage-gui/settings";

/** What is known of a request's sender before any login. */
export interface Client {
  /** The client's IP address: the peer's, or the one that a trusted proxy reports. */
  address: string;
  /** The host that the browser asked for, as far as is known. */
  host: string;
  /** The browser's connection is encrypted, up to us or to a trusted proxy. */
  secure: boolean;
  /** The peer is a trusted proxy. */
  proxied: boolean;
}

const familyOf = (address: string): "ipv4" | "ipv6" => (address.includes(":") ? "ipv6" : "ipv4");

/** Without the port, brackets, zone or IPv4-in-IPv6 prefix that some proxies write. Undefined if it is no address. */
export function plainAddress(text: string): string | undefined {
  const trimmed = text.trim().toLowerCase();
  const [, bracketed, dotted] = /^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/.exec(trimmed) ?? [];
  const address = (bracketed ?? dotted ?? trimmed).replace(/%.*/s, "").replace(/^::ffff:(?=\d+\.)/, "");
  return isIP(address) ? address : undefined;
}

export const peerOf = (socket: Socket): string => plainAddress(socket.remoteAddress ?? "") ?? "unknown";

const firstOf = (header: string | string[] | undefined): string => `${header ?? ""}`.split(",")[0]?.trim() ?? "";

export class TrustedProxies {
  private readonly ranges = new BlockList();

  constructor(networks: Settings["WEB_TRUSTED_PROXIES"]) {
    for (const { address, prefix } of networks) this.ranges.addSubnet(address, prefix, familyOf(address));
  }

  has(address: string): boolean {
    return this.ranges.check(address, familyOf(address));
  }

  describe({ socket, headers }: IncomingMessage): Client {
    const peer = peerOf(socket);
    const direct = { address: peer, host: headers.host ?? "", secure: "encrypted" in socket, proxied: false };
    if (!this.has(peer)) return direct;
    const protocol = firstOf(headers["x-forwarded-proto"]);
    return {
      address: this.clientBehind(peer, `${headers["x-forwarded-for"] ?? ""}`),
      host: firstOf(headers["x-forwarded-host"]) || direct.host,
      secure: protocol ? /^(https|wss)$/i.test(protocol) : direct.secure,
      proxied: true,
    };
  }

  /** Each proxy appends its peer. Anything to the left of the first stranger is that stranger's own claim. */
  private clientBehind(peer: string, forwardedFor: string): string {
    let client = peer;
    for (const hop of forwardedFor.split(",").reverse()) {
      const address = plainAddress(hop);
      if (!address || !this.has(client)) break;
      client = address;
    }
    return client;
  }
}
