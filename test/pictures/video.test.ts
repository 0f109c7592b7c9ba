import { expect, test } from "vitest";
import { connect, overPlainHttp } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { becomesExact, ENCODER, played, plays, SPY, WAVES } from "./watching.ts";

test("what moves goes as video from a locked-down container, and is exact when it stops", async () => {
  const container = await readyContainer({
    app: "exec python3 /waves.py",
    files: { ...SPY, "/waves.py": WAVES },
    env: { DISPLAY_WIDTH: 800, DISPLAY_HEIGHT: 600, VNC_PASSWORD: "sesame" },
    user: "4321:4322",
    host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "noexec" }, CapDrop: ["ALL"], SecurityOpt: ["no-new-privileges"] },
  });
  const address = `${container.url}?resize=scale#password=sesame`;
  const [secure, plain, without] = await Promise.all(
    [address, overPlainHttp(address), `${address}&video=0`].map((url) => connect(url)),
  );
  const box = [300, 225, 200, 150];
  expect(await plays(secure)).toMatchObject({ by: "VideoFrame", box });
  expect(await plays(plain)).toMatchObject({ by: "HTMLVideoElement", box });
  expect(await played(without)).toEqual({ frames: 0 });

  await container.sh("pkill -STOP -f 'waves.p[y]'");
  for (const page of [secure, plain]) await becomesExact(page, container, box);
  await container.until(`! ${ENCODER}`);
  expect(container.log).not.toContain("encoder");
});
