import { expect, test } from "vitest";
import { connect, overPlainHttp } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { becomesExact, isPainted, played, plays, SPY, WAVES } from "./watching.ts";

test("from a locked-down container, what moves goes as video where the link is tight, and is exact when it stops", async () => {
  const container = await readyContainer({
    app: "exec python3 /waves.py",
    files: { ...SPY, "/waves.py": WAVES },
    env: { DISPLAY_WIDTH: 800, DISPLAY_HEIGHT: 600, VNC_PASSWORD: "sesame" },
    user: "4321:4322",
    host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "noexec" }, CapDrop: ["ALL"], SecurityOpt: ["no-new-privileges"] },
  });
  const links = await Promise.all([1, 2, 3].map(() => slowLink(container.port(5800))));
  const addresses = links.map(({ url }) => `${url}?resize=scale#password=sesame`);
  const [secure, plain, without] = await Promise.all(
    [addresses[0], overPlainHttp(addresses[1]), `${addresses[2]}&video=0`].map((url) => connect(url)),
  );
  for (const link of links) link.rate = 250_000;
  const box = [300, 225, 200, 150];
  expect(await plays(secure)).toMatchObject({ by: "VideoFrame", box });
  expect(await plays(plain)).toMatchObject({ by: "HTMLVideoElement", box });
  await isPainted(without);
  expect(await played(without)).toEqual({ frames: 0 });

  for (const link of links) link.rate = Infinity;
  await container.sh("pkill -STOP -f 'waves.p[y]'");
  for (const page of [secure, plain, without]) await becomesExact(page, container, box);
  expect(container.log).not.toMatch(/WARNING.*encoder/);
});
