// A new container, with another host name, on the volume of one that was stopped or killed.
import { beforeAll, describe, expect, test } from "vitest";
import { debian13 } from "../builder/command.ts";
import { hostFolder } from "../storage/host.ts";
import { readyContainer } from "../support/container.ts";
import { packaged } from "./package.ts";

const TOKEN = "a-token-for-the-applications-suite";

let base = "";
beforeAll(async () => {
  base = await debian13();
});

describe.for([
  ["chromium", "chromium --no-sandbox --no-first-run /storage/Letter.html", /^Letter - Chromium/, "SingletonLock"],
  ["firefox-esr", "firefox-esr /storage/Letter.html", /^Letter — Mozilla Firefox/, "lock"],
  ["libreoffice-writer", "soffice --norestore /storage/Letter.txt", /^Letter.txt — LibreOffice Writer/, ".~lock.*"],
  ["darktable", "darktable", /^darktable$/, "library.db.lock"],
  ["emacs-gtk", `emacs /storage/Letter.txt --eval '(progn (insert "x") (rename-buffer "Changed"))'`, /^Changed/, ".#*"],
])("%s", ([name, command, title, lock]) => {
  let image = "";
  beforeAll(async () => {
    image = await packaged(name, base);
  });

  test("opens its own data after a stop and after a kill", async () => {
    const folder = await hostFolder(
      `mkdir config storage; echo dear >storage/Letter.txt
      echo '<title>Letter</title>' >storage/Letter.html; chown -R 1000:1000 .`,
      base,
    );
    for (const end of ["stop", "kill", "stop"]) {
      const container = await readyContainer({
        image,
        app: `exec ${command}`,
        env: { WEB_API: 1, WEB_API_TOKEN: TOKEN },
        host: { Dns: ["127.0.0.1"], Binds: ["config:/config", "storage:/storage"].map(folder.on) },
      });
      const headers = { authorization: `Bearer ${TOKEN}` };
      const titles = async () =>
        (await (await fetch(`${container.url}api/windows`, { headers })).json()).map((each) => each.title);
      await expect.poll(titles).toContainEqual(expect.stringMatching(title));
      expect(await folder.sh(`find . -name '${lock}'`)).not.toBe("");
      await container.handle[end]();
      await container.exited();
    }
  });
});
