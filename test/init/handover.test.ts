import { expect, test } from "vitest";
import { ready, run, script } from "./support.ts";

const finish = { "/etc/cont-finish.d/10-note.sh": script("echo finishing") };

test.concurrent("a stop that comes before Node listens is kept", async () => {
  const { code, log } = await run({
    command: ["sh", "-c", "sed -i '2i kill -TERM 1' /opt/base/libexec/run-js; exec /init"],
    env: { CONTAINER_DEBUG: 1 },
    files: finish,
  });
  expect(log).toContain("SIGTERM received");
  expect(log).toContain("finishing");
  expect(log).not.toMatch(/08-clear|starting service|ERROR/);
  expect(code).toBe(0);
});

test.concurrent("the first script finds PID 1 with the final environment, and none of the start's pipes", async () => {
  const { log } = await run({
    app: "true",
    files: {
      "/etc/cont-env.d/LATE": "set",
      "/etc/cont-init.d/00-look.sh": script(
        `echo "PID 1 is $(cat /proc/1/comm) with $(tr '\\0' '\\n' </proc/1/environ | grep ^LATE)"; ls -lA /tmp /proc/$$/fd`,
      ),
    },
  });
  expect(log).toContain("PID 1 is tini with LATE=set");
  expect(log).not.toContain(".init-");
});

test.concurrent("a supervisor that is killed ends the container, with a reason", async () => {
  const container = await ready();
  await container.exec("kill -KILL $(pidof cinit)");
  expect(await container.exited()).toBe(137);
  expect(container.log).toContain("ERROR: The supervisor was killed.");
});

test.concurrent("other signals leave it running, and SIGINT stops it in order", async () => {
  const container = await ready({ files: finish });
  for (const signal of ["SIGHUP", "SIGUSR1", "SIGUSR2"]) await container.handle.kill({ signal });
  await container.sh("healthcheck");
  await container.handle.kill({ signal: "SIGINT" });
  expect(await container.exited()).toBe(0);
  expect(container.log).toMatch(/SIGINT received.*finishing/s);
  expect(container.log).not.toContain("to all processes");
});

test.concurrent("below another PID 1, orphans are stopped and the exit code gets through", async () => {
  const { code, log } = await run({
    command: ["/opt/base/libexec/tini", "--", "/init"],
    app: "exit 9",
    files: { "/etc/cont-init.d/50-daemon.sh": script("sleep 1000 &") },
  });
  expect(log).toContain("sending SIGTERM to all processes");
  expect(code).toBe(9);
});
