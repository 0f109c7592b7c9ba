import { once } from "node:events";
import { createServer, isIP } from "node:net";

export const [WEB_PORT, VNC_PORT] = ["5800/tcp", "5900/tcp"];
const LOOPBACK = "127.0.0.1";
export const LONGEST_PORT_RANGE = 100;

export interface PublishedPort {
  address: string;
  /** 0 asks for any free one. */
  host: number;
  /** As the engine names it: 53/udp. */
  container: string;
}

const PUBLISH = /^(?:(?:(?:\[(.+)\]|([\d.]+)):)?(\d+(?:-\d+)?):)?(\d+(?:-\d+)?)(?:\/(tcp|udp))?$/;

function parseRange(text: string): number[] {
  const [first = 0, last = first] = text.split("-").map(Number);
  if (last > 65_535 || last - first >= LONGEST_PORT_RANGE) return [];
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Reads `[[ADDRESS:]HOST:]CONTAINER[/tcp|/udp]`, where the ports may be ranges. */
export function parsePublish(text: string): PublishedPort[] | undefined {
  const [, v6, v4, outer, inner, protocol = "tcp"] = PUBLISH.exec(text) ?? [];
  if (!inner) return undefined;
  const address = v6 ?? v4 ?? LOOPBACK;
  const [hosts, ports] = [parseRange(outer ?? inner), parseRange(inner)];
  if (!isIP(address) || !ports[0] || hosts.length !== ports.length) return undefined;
  return ports.map((port, index) => ({ address, host: hosts[index] as number, container: `${port}/${protocol}` }));
}

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, LOOPBACK);
  const listens = await once(server, "listening").then(Boolean, () => false);
  await new Promise((resolve) => server.close(resolve));
  return listens;
}

/** `further`, after the page's and VNC's ports on loopback, unless it publishes those itself. */
export async function choosePorts(
  wishes: Record<string, number | undefined>,
  further: PublishedPort[],
): Promise<PublishedPort[]> {
  const own: PublishedPort[] = [];
  for (const [container, wish] of Object.entries(wishes)) {
    if (!wish && further.some((port) => port.container === container)) continue;
    const usual = Number.parseInt(container, 10);
    const host = wish ?? (!further.some((port) => port.host === usual) && (await isFree(usual)) ? usual : 0);
    own.push({ address: LOOPBACK, host, container });
  }
  return [...own, ...further];
}

type Bindings = Record<string, { HostIp: string; HostPort: string }[]>;

export function bindingsOf(ports: PublishedPort[]): Bindings {
  const bindings: Bindings = {};
  for (const { address, host, container } of ports) {
    bindings[container] = [...(bindings[container] ?? []), { HostIp: address, HostPort: host ? String(host) : "" }];
  }
  return bindings;
}

export const portsOf = (bindings: Bindings): PublishedPort[] =>
  Object.entries(bindings).flatMap(([container, list]) =>
    (list ?? []).map(({ HostIp, HostPort }) => ({ address: HostIp || "0.0.0.0", host: Number(HostPort), container })),
  );

export const formatAddress = ({ address, host }: PublishedPort): string =>
  `${address.includes(":") ? `[${address}]` : address}:${host}`;

/** Where the engine's own machine reaches a port. */
export function localAddress(ports: PublishedPort[], container: string): string {
  const port = ports.find((each) => each.container === container) as PublishedPort;
  return formatAddress({ ...port, address: { "0.0.0.0": LOOPBACK, "::": "::1" }[port.address] ?? port.address });
}
