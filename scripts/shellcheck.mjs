// Most shell files here have no extension, so they are found by their first line.
import { execFileSync, spawnSync } from "node:child_process";
import { lstatSync, readFileSync } from "node:fs";

/** @param {string} file */
const isShell = (file) =>
  lstatSync(file, { throwIfNoEntry: false })?.isFile() &&
  /^(#!.*\b(ba)?sh\b|# shellcheck shell=)/.test(readFileSync(file, "latin1"));

const files = execFileSync("git", ["ls-files", "-zco", "--exclude-standard"], { encoding: "utf8" })
  .split("\0")
  .filter((file) => file && isShell(file));
const { status, error } = spawnSync("shellcheck", ["--external-sources", ...files], { stdio: "inherit" });
if (error) throw error;
console.log(`shellcheck read ${files.length} files.`);
process.exit(status ?? 1);
