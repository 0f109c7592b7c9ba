import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePeers } from "./direct-viewers.ts";

const row = (port, peer, state) =>
  `  12: 00000000:${port.toString(16).toUpperCase().padStart(4, "0")} ${peer}:9C40 ${state} 00000000:00000000`;

test("established connections to the port are found, with their addresses", () => {
  const sockets = fc.array(
    fc.record({ port: fc.constantFrom(5900, 5800), address: fc.ipV4(), state: fc.constantFrom("01", "0A", "06") }),
  );
  fc.assert(
    fc.property(sockets, (list) => {
      const hex = (address) => Buffer.from(address.split(".").reverse()).toString("hex").toUpperCase();
      const table = list.map(({ port, address, state }) => row(port, hex(address), state)).join("\n");
      expect(parsePeers(table, 5900)).toEqual(
        list.filter(({ port, state }) => port === 5900 && state === "01").map(({ address }) => address),
      );
    }),
  );
});

test("IPv6 addresses are written as usual", () => {
  const peers = ["00000000000000000000000001000000", "0000000000000000FFFF00000100007F"];
  expect(parsePeers(peers.map((peer) => row(5900, peer, "01")).join("\n"), 5900)).toEqual(["::1", "127.0.0.1"]);
});
