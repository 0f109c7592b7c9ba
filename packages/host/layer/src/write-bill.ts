// Runs in images/layer/Dockerfile: lists each flavour's packages, with their licences, in /layer/bill/FLAVOUR.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { bill, type Component, debianComponent, type NpmPackage, nodeComponent, npmComponent } from "./bill.ts";
import { parts } from "./contents/index.ts";

const DOC = "opt/base/share/doc";
const read = (file: string): string => readFileSync(file, "utf8");

const release = read("/etc/debian_version").split(".")[0] as string;
const binaries = JSON.parse(read("/layer-source/npm-binaries.json"))[process.argv[2] as string];
const bundled: Record<string, (NpmPackage & { notice: string })[]> = JSON.parse(
  read("/layer-source/bundled-packages.json"),
);

function binary(key: string): NpmPackage {
  const [name = "", version = ""] = binaries[key].package.split(/(?!^)@/);
  return { name, version, licence: "MIT" };
}

function debianComponents(part: string): Component[] {
  const rows = read(`/layer/${part}/${DOC}/${part}-packages.tsv`).split("\n").filter(Boolean);
  return rows.map((row) =>
    debianComponent(row, release, read(`/layer/${part}/${DOC}/${row.split("\t")[0]}/copyright`)),
  );
}

for (const [flavour, packages] of Object.entries(bundled)) {
  const folder = `/layer/bill/${flavour}/${DOC}`;
  // Debian's copyright files refer to these texts, which other distributions lack.
  cpSync("/usr/share/common-licenses", `${folder}/common-licenses`, { recursive: true, verbatimSymlinks: true });
  mkdirSync(`${folder}/npm`);
  for (const { name, version, notice } of packages) {
    writeFileSync(`${folder}/npm/${name.replace("/", "+")}@${version}.txt`, notice);
  }
  const components = [
    ...(flavour === "gui" ? Object.keys(parts) : ["core"]).flatMap(debianComponents),
    nodeComponent(binary("node")),
    ...[binary("pty"), ...(flavour === "gui" ? [binary("koffi")] : []), ...packages].map(npmComponent),
  ];
  writeFileSync(`${folder}/sbom.cdx.json`, bill(components));
}
