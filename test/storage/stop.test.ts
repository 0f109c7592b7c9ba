// Every service gets to save, and the finish scripts run, before an engine's patience of ten seconds is over.
import { test } from "vitest";
import { ready, script, service } from "../init/support.ts";
import { hostFolder } from "./host.ts";

const saver = (name, seconds) =>
  script(
    `trap 'sleep ${seconds} && echo saved >/config/${name}; exit' TERM; touch /tmp/${name}; while :; do sleep 1000 & wait; done`,
  );
const many = (count, filesOf) =>
  Object.assign({}, ...Array.from({ length: count }, (_, index) => service(`s${index}`, filesOf(`s${index}`, index))));
const DEAF = "trap '' TERM; exec sleep infinity";

test.concurrent.for([
  ["50 that each need 0.5 s", 50, undefined, (name) => ({ run: saver(name, 0.5) })],
  ["10 that each need 3 s", 10, undefined, (name) => ({ run: saver(name, 3) })],
  [
    "30 in a chain",
    30,
    undefined,
    (name, index) => ({ run: saver(name, 0.5), ...(index > 0 && { [`s${index - 1}.dep`]: "" }) }),
  ],
  [
    "10 whose kill programs hang",
    10,
    undefined,
    (name) => ({ run: saver(name, 0.1), kill: script("exec sleep 1000") }),
  ],
  ["20 beside an application that ignores the stop", 20, DEAF, (name) => ({ run: saver(name, 1) })],
])("of %s, all save", async ([, count, app, filesOf], { expect }) => {
  const folder = await hostFolder();
  const container = await ready({
    app,
    files: { ...many(count, filesOf), "/etc/cont-finish.d/50-mark.sh": script("echo finished >/config/finish") },
    host: { Binds: [folder.on("/config")] },
  });
  await container.until(`test $(ls /tmp/s[0-9]* | wc -l) = ${count}`);
  await container.handle.stop({ t: 10 });
  expect([await container.exited(), await folder.sh("cat s[0-9]* | wc -l; cat finish")]).toEqual([
    0,
    `${count}\nfinished`,
  ]);
});

test.concurrent("what the application needs outlasts it, and still saves if the application hangs", async ({
  expect,
}) => {
  for (const [app, order] of [
    ["trap 'sleep 1; echo saved >/config/app; exit' TERM; touch /tmp/app; sleep 1000 & wait", "app db"],
    [`touch /tmp/app; ${DEAF}`, "db"],
  ]) {
    const folder = await hostFolder();
    const files = { ...service("db", { run: saver("db", 0.1) }, { wanted: false }), "/etc/services.d/app/db.dep": "" };
    const container = await ready({ app, files, host: { Binds: [folder.on("/config")] } });
    await container.until("test -e /tmp/app -a -e /tmp/db");
    await container.stop();
    expect(await folder.sh("ls -tr | grep -xE 'app|db' | xargs")).toBe(order);
  }
});
