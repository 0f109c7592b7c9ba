// The layer's bill of materials, in CycloneDX 1.5.

export interface Component {
  type: "library" | "application";
  "bom-ref": string;
  name: string;
  version: string;
  purl: string;
  cpe?: string;
  licenses: ({ license: { name: string } } | { expression: string })[];
}

export interface NpmPackage {
  name: string;
  version: string;
  licence?: string;
}

/** The short names in a machine-readable Debian copyright file; none for one in free form. */
export function licencesIn(copyright: string): string[] {
  const fields = [...copyright.matchAll(/^License:[ \t]*(\S.*)$/gim)].map((match) => match[1] as string);
  const names = fields.flatMap((field) => field.split(/,?\s+(?:or|and)\s+/i)).map((name) => name.trim());
  return /^Format(-Specification)?:/im.test(copyright) ? [...new Set(names)].sort() : [];
}

/** `row` is a line of a part's list: name, version, architecture and source package. */
export function debianComponent(row: string, release: string, copyright: string): Component {
  const [name = "", version = "", architecture, source = ""] = row.split("\t");
  // Scanners know faults by the source package, which may have a version of its own: "glibc (2.41-12)".
  const upstream = encodeURIComponent(source.replace(/ \((.*)\)/, "@$1"));
  const qualifiers = `arch=${architecture}&distro=debian-${release}&upstream=${upstream}`;
  const purl = `pkg:deb/debian/${encodeURIComponent(name)}@${encodeURIComponent(version)}?${qualifiers}`;
  const names = licencesIn(copyright);
  if (names.length === 0) names.push(`See /opt/base/share/doc/${name}/copyright`);
  return {
    type: "library",
    "bom-ref": purl,
    name,
    version,
    purl,
    licenses: names.map((name) => ({ license: { name } })),
  };
}

export function npmComponent({ name, version, licence }: NpmPackage): Component {
  const purl = `pkg:npm/${name.replace("@", "%40")}@${encodeURIComponent(version)}`;
  const licenses = [licence ? { expression: licence } : { license: { name: "See /opt/base/share/doc/npm" } }];
  return { type: "library", "bom-ref": purl, name, version, purl, licenses };
}

/** Node comes as an npm package, but scanners know it by its product's name. */
export function nodeComponent(node: NpmPackage): Component {
  return { ...npmComponent(node), type: "application", cpe: `cpe:2.3:a:nodejs:node.js:${node.version}:*:*:*:*:*:*:*` };
}

/** It has no time and no serial number, so that the same packages give the same file. */
export function bill(components: Component[]): string {
  const metadata = {
    component: { type: "application", name: "baseimage-gui", licenses: [{ license: { id: "MIT" } }] },
  };
  return `${JSON.stringify({ bomFormat: "CycloneDX", specVersion: "1.5", version: 1, metadata, components }, null, 1)}\n`;
}
