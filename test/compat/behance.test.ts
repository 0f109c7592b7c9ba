import { beforeAll, expect, test } from "vitest";
import { inOrder } from "../init/support.ts";
import { readyContainer, runContainer, script, startContainer } from "../support/container.ts";
import { TINY_PACKAGES } from "../support/tiny-packages.ts";
import { buildExample, memcachedStats } from "./example.ts";

let image;
const options = (more) => ({ image, app: null, ports: [], ...more });
const withContenv = (shell, body) => ({ content: `#!/usr/bin/with-contenv${shell}\n${body}\n`, mode: 0o755 });

beforeAll(async () => {
  image = await buildExample("behance-memcached");
});

test.concurrent("the example starts, restarts its daemon, and keeps to the limits on a stop", async ({ expect }) => {
  const container = await readyContainer(
    options({
      ports: [11211],
      env: { LONG: "x".repeat(100_000), S6_KILL_GRACETIME: "300", S6_KILL_FINISH_MAXTIME: "1500" },
      files: {
        "/run.d/20-plain.sh": "[[ -n $LONG ]] && echo early\r\ntouch /tmp/from-run.d\r\n",
        "/etc/cont-init.d/00-first.sh": withContenv(" bash", 'echo "length ${#LONG}"'),
        "/etc/cont-init.d/01-bare.sh": withContenv("", "ls /tmp/from-run.d"),
        "/etc/services-available/deaf/run": script(`trap '' TERM; echo "user $(id -u)"; exec sleep 1000`),
        "/etc/services-available/deaf/finish": script('echo "got $*"'),
        "/etc/services.d/deaf": { link: "../services-available/deaf" },
        "/etc/services-available/unlinked/run": script("echo unwanted"),
        "/etc/cont-finish.d/10-slow.sh": script("sleep 1000"),
        "/etc/cont-finish.d/20-next.sh": script("echo next"),
      },
    }),
  );
  const lines = ["run.d/20-plain.sh: early", "00-first.sh: length 100000", "01-bare.sh: /tmp/from-run.d"];
  expect(inOrder(container.log, lines)).toEqual(lines);
  await expect.poll(() => memcachedStats(container)).toMatchObject({ limit_maxbytes: String(32 << 20) });
  const { pid } = await memcachedStats(container);
  await container.sh(`kill -KILL ${pid}`);
  await expect.poll(async () => (await memcachedStats(container)).pid).toMatch(new RegExp(`^(?!${pid}$)\\d+$`));
  expect(await container.sh("with-contenv printenv XDG_DATA_HOME")).toBe("/config/xdg/data");

  await container.waitForLog("] user 0");
  expect(await container.stop()).toBe(0);
  expect(container.log).toMatch(
    /'deaf' did not exit within 300 ms.*finish: got 256 9.*10-slow\.sh: WARNING: It ran for more than 1500 ms.*20-next\.sh: next/s,
  );
  expect(container.log).not.toMatch(/unwanted|Nothing depends/);
});

test.concurrent.each([
  [99, 0],
  [12, 12],
])("a script in /run.d that exits with %i stops the container with %i", async (status, expected) => {
  const { code, log } = await runContainer(
    options({ command: ["/bin/bash", "/run.sh"], files: { "/run.d/05-stop.sh": `exit ${status}` } }),
  );
  expect(log).not.toMatch(/10-enable|starting service/);
  expect(log.includes("ERROR")).toBe(expected !== 0);
  expect(code).toBe(expected);
});

test.concurrent("/worker.sh keeps its copies running, each under its own prefix", async () => {
  const container = await startContainer(
    options({ command: ["/worker.sh", "3", "sh", "-c", 'echo "[$0] as $(id -u)"', "a b"] }),
  );
  for (const number of [1, 2, 3])
    await container.waitForLog(new RegExp(`(\\[worker-${number} +\\] \\[a b\\] as 0.*){2}`, "s"));
  expect(container.log).not.toContain("worker-4");
  expect(await container.stop()).toBe(0);
});

// Two local repositories stand in for Debian's main and security ones, whose contents no test can count on.
const twoRepositories = script(`${TINY_PACKAGES}
  offer main fixed 1; offer main improved 1; dpkg -i /main/*.deb
  offer main improved 2; offer main fixed 3; offer security fixed 2
  use main security`);

test.concurrent("/security_updates.sh, /clean.sh and archstring", async () => {
  const container = await startContainer(
    options({ command: ["sleep", "infinity"], files: { "/set-up": twoRepositories } }),
  );
  await container.sh("/set-up && /bin/bash -e /security_updates.sh");
  expect(await container.sh("dpkg-query -W -f '${Version}' fixed improved")).toBe("21");
  expect(await container.sh("/security_updates.sh")).toContain("no security updates");

  await container.sh("apt-get update && touch /tmp/junk /var/tmp/junk /var/cache/apt/archives/junk.deb && /clean.sh");
  expect(
    await container.sh(
      "find /tmp /var/tmp/ /var/cache/apt /var/lib/apt/lists -name 'junk*' -o -name '*Packages*'; id -un",
    ),
  ).toBe("root");

  expect(await container.sh("archstring --x64 A --arm64 B")).toBe(process.arch === "x64" ? "A" : "B");
  expect((await container.exec("archstring --other C")).code).toBe(1);
});
