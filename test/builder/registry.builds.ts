import { expect, test } from "vitest";
import { build, buildFlags, command, MINUTES } from "./command.ts";
import { startRegistry } from "./registry.ts";

test(
  "--push publishes every tag with the user's credentials, and explains a refusal",
  async () => {
    const registry = await startRegistry();
    const args = ["debian-13", "--headless", "--push", "--repository", `${registry.host}/me/base`];

    const refused = await command(["build", ...args, ...buildFlags], {
      env: { DOCKER_CONFIG: registry.configFor("wrong") },
    });
    expect(refused.status).toBe(1);
    expect(refused.stderr).toContain(`docker login ${registry.host}`);
    expect(await registry.tags("me/base")).toBeUndefined();

    const [{ names, id, pushed }] = await build(args, { env: { DOCKER_CONFIG: registry.configFor("right") } });
    expect(pushed).toBe(true);
    expect(await registry.tags("me/base")).toEqual(names.map((name) => name.split(":").at(-1)));
    expect(names).toHaveLength(4);
    expect((await registry.manifest("me/base", "debian-13")).config.digest).toBe(id);
  },
  15 * MINUTES,
);
