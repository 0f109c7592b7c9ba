import { describe, expect, test } from "vitest";
import { TINY_PACKAGES } from "../support/tiny-packages.ts";
import { ready, run, script, start } from "./support.ts";

const SLOW = 600_000;

// A repository of tiny packages, in which "top" needs "below", and "old" has a newer version than is installed.
const localRepository = script(`${TINY_PACKAGES}
  offer main top 1 'Depends: below\\nRecommends: optional\\n'
  for name in below optional solo old older; do offer main $name 1; done
  dpkg -i old-1.deb older-1.deb
  offer main old 2; offer main older 2
  use main`);

describe.concurrent("package helpers", () => {
  test("with apt", { timeout: SLOW }, async () => {
    const container = await ready({
      files: { "/etc/cont-init.d/12-repository.sh": localRepository },
      env: { INSTALL_PACKAGES: " solo  dash", INSTALL_PACKAGES_INTERNAL: "solo" },
    });
    const installed = () =>
      container.sh("for name in top below optional solo; do ! check-pkg $name || echo $name; done | xargs");
    const versions = () => container.sh("dpkg-query -W -f '${Version}' old older");
    expect(container.log.match(/installing .*/g)).toEqual(["installing solo..."]);

    await container.sh("add-pkg --virtual tools top solo");
    expect(await installed()).toBe("top below solo");
    expect(await container.exec("add-pkg --virtual tools optional")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("is in use"),
    });
    await container.sh("del-pkg tools");
    expect(await installed()).toBe("solo");
    await container.sh("add-pkg --virtual tools top && del-pkg solo tools");
    expect(await installed()).toBe("");

    await container.sh("upg-pkg old");
    expect(await versions()).toBe("21");
    await container.sh("upg-pkg all");
    expect(await versions()).toBe("22");

    expect(await container.exec("check-pkg dash top")).toMatchObject({ code: 1, stdout: "", stderr: "" });
    expect((await container.exec("add-pkg no-such-package")).code).toBe(100);
    expect((await container.exec("add-pkg")).code).toBe(1);
    expect((await container.exec("add-pkg top", { user: "app" })).stderr).toContain("add-pkg needs root");
    expect(
      await container.sh(
        "find /var/lib/apt/lists /var/cache/apt/archives /config/log -type f ! -name lock; readlink /etc/passwd",
      ),
    ).toBe("/tmp/.passwd");
  });

  test("without /init, they leave a volume's logs alone", async () => {
    const { log } = await run({
      command: ["sh", "-c", "echo kept >/config/log/a; del-pkg no-such-package 2>&1; cat /config/log/a"],
    });
    expect(log).toMatch(/kept\n$/);
  });

  // Alpine cannot be had offline, so a script that records its arguments stands in for apk.
  test("with apk", async () => {
    const container = await start({
      command: ["sleep", "infinity"],
      files: {
        "/usr/local/bin/apk": script(
          '[ "$1" != info ] || exec [ "$3" = present ]; echo "$*" >>/calls; touch /etc/x.apk-new',
        ),
        "/etc/apk/repositories": "",
        "/defaults/repositories":
          "https://main.example/alpine/v3.22/main\nhttps://main.example/alpine/v3.22/community\n",
      },
    });
    await container.sh(
      "add-pkg a b && add-pkg --virtual v present c && del-pkg v && upg-pkg && upg-pkg a && check-pkg present && ! check-pkg present c",
    );
    expect((await container.sh("cat /calls; ls /etc | grep apk-new; true")).split("\n")).toEqual([
      "add --no-cache a b",
      "add --no-cache --virtual v c",
      "del --no-cache --purge v",
      "upgrade --no-cache",
      "upgrade --no-cache a",
    ]);
    expect(
      await container.sh(
        "PACKAGES_MIRROR=http://mirror.example/a/ /opt/base/libexec/set-packages-mirror; cat /etc/apk/repositories",
      ),
    ).toBe("http://mirror.example/a/v3.22/main\nhttp://mirror.example/a/v3.22/community");
  });

  test("PACKAGES_MIRROR replaces the main repository and leaves security updates alone", async () => {
    const list =
      "# http://note.example/x\nURIs: http://main.example/debian\n\nURIs: http://main.example/debian-security\n";
    const { log } = await run({
      env: { PACKAGES_MIRROR: "http://mirror.example/a&b" },
      files: { "/defaults/apt/sources.list": "", "/defaults/apt/sources.list.d/debian.sources": list },
      app: "cat /etc/apt/sources.list.d/debian.sources",
    });
    expect(log).toContain(" setting packages mirror to 'http://mirror.example/a&b'...");
    expect(log).toMatch(/\] URIs: http:\/\/mirror\.example\/a&b\n.*\] URIs: http:\/\/main\.example\/debian-security\n/);
  });

  test("an unknown package in INSTALL_PACKAGES stops the start", async () => {
    const { code, log } = await run({
      files: { "/etc/cont-init.d/12-repository.sh": localRepository },
      env: { INSTALL_PACKAGES: "no-such-package" },
    });
    expect(log).toContain("ERROR: Installing no-such-package failed.");
    expect(code).toBe(100);
  });
});
