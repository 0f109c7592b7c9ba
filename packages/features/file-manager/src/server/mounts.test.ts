import { parseMounts } from "@baseimage-gui/files";
import { expect, test } from "vitest";
import { aliasesOf, automaticPaths } from "./mounts.ts";

const line = (device, root, point, type = "ext4") => `1 0 ${device} ${root} ${point} rw shared:1 - ${type} source rw\n`;
const mounts = parseMounts(
  [
    line("0:1", "/", "/", "overlay"),
    line("0:2", "/", "/cache", "tmpfs"),
    line("8:1", "/home", "/storage"),
    line("8:1", "/home/app", "/config"),
    line("8:1", "/home/app/certs/old", "/backup"),
    line("8:1", "/docker/hosts", "/etc/hosts"),
    line("8:1", "/secrets/key", "/run/secrets/key"),
    line("8:2", "/", "/tmp"),
  ].join(""),
);

test("AUTO is the volumes, without /tmp and the secrets", () => {
  expect(automaticPaths(mounts)).toEqual(["/storage", "/backup", "/output", "/config"]);
});

test("a path is found again in mounts of its parent and of its parts", () => {
  expect(aliasesOf("/config/certs", mounts)).toEqual(["/storage/app/certs", "/backup"]);
});
