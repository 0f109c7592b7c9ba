import fc from "fast-check";
import { expect, test } from "vitest";
import { choosePorts, formatAddress, localAddress, parsePublish, VNC_PORT, WEB_PORT } from "./ports.ts";

test("a port that is written out is read back, and stays on loopback unless it has an address", () => {
  const number = fc.integer({ min: 1, max: 65_535 });
  const address = fc.oneof(fc.ipV4(), fc.constantFrom("::", "fd00::1"));
  const holds = (address, host, inner, protocol) => {
    const port = { address, host, container: `${inner}/${protocol}` };
    expect(parsePublish(`${formatAddress(port)}:${port.container}`)).toEqual([port]);
    expect(parsePublish(`${host}:${port.container}`)).toEqual([{ ...port, address: "127.0.0.1" }]);
    expect(parsePublish(`${inner}`)).toEqual([{ address: "127.0.0.1", host: inner, container: `${inner}/tcp` }]);
  };
  fc.assert(fc.property(address, number, number, fc.constantFrom("tcp", "udp"), holds));
});

test("a range is published port by port", () => {
  expect(parsePublish("7001-7002:6881-6882/udp")).toMatchObject([
    { host: 7001, container: "6881/udp" },
    { host: 7002, container: "6882/udp" },
  ]);
});

test.for(["", "0", "65536", "80/sctp", "nas:80:80", "1.2.3:80:80", "0.0.0.0:80", "1-2:3", "9-8", "1-101", ":80"])(
  "%j is refused",
  (text) => expect(parsePublish(text)).toBeUndefined(),
);

test("publishing the page's port takes the place of the usual binding", async () => {
  const ports = await choosePorts({ [WEB_PORT]: undefined, [VNC_PORT]: 0 }, parsePublish("0.0.0.0:8080:5800"));
  expect([ports.length, localAddress(ports, WEB_PORT)]).toEqual([2, "127.0.0.1:8080"]);
});
