import { expect, test } from "vitest";
import { docker, runContainer } from "../support/container.ts";
import { images } from "../support/images.ts";

/** The kernel's NET_ADDR_SET. */
const GIVEN_ADDRESS = "3";

test("the engine's bridge has an address of its own, which stays when containers come and go", async () => {
  const { Options } = await docker.getNetwork("bridge").inspect();
  const { log } = await runContainer({
    image: images.headless,
    command: ["cat", `/sys/class/net/${Options["com.docker.network.bridge.name"]}/addr_assign_type`],
    host: { NetworkMode: "host" },
  });
  expect(log.trim()).toBe(GIVEN_ADDRESS);
});
