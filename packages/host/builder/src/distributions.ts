import { ExplainedError, quote } from "@baseimage-gui/errors";
import { ExitCode } from "./exit-code.ts";

export type Flavour = "gui" | "headless";

export interface Distribution {
  /** The image's tag. */
  name: string;
  /** Its Dockerfile's folder in images/. */
  family: "alpine" | "debian" | "ubuntu";
  /** The upstream image that it starts from. */
  image: string;
  /** The name by which mmdebstrap can make that image without a registry. */
  suite?: string;
}

const alpine = (version: string): Distribution => ({
  name: `alpine-${version}`,
  family: "alpine",
  image: `alpine:${version}`,
});
const ubuntu = (version: string): Distribution => ({
  name: `ubuntu-${version}`,
  family: "ubuntu",
  image: `ubuntu:${version}`,
});
const debian = (version: string, suite: string): Distribution => ({
  name: `debian-${version}`,
  family: "debian",
  image: `debian:${version}-slim`,
  suite,
});

export const distributions: readonly Distribution[] = [
  ...["3.16", "3.17", "3.18", "3.19", "3.20", "3.21", "3.22", "3.23", "3.24"].map(alpine),
  // Debian 10 has left the mirrors; this image points at the archive.
  { name: "debian-10", family: "debian", image: "debian/eol:buster-slim" },
  debian("11", "bullseye"),
  debian("12", "bookworm"),
  debian("13", "trixie"),
  ...["16.04", "18.04", "20.04", "22.04", "24.04", "26.04"].map(ubuntu),
];

/** The layer is made of this one's packages. */
export const LAYER_DISTRIBUTION = "debian-13";

export const repositories: Record<Flavour, string> = { gui: "baseimage-gui", headless: "baseimage" };

export function findDistribution(name: string): Distribution {
  const wanted = name.trim().toLowerCase().replace(":", "-");
  const found = distributions.find((distribution) => distribution.name === wanted);
  if (found) return found;
  const relatives = distributions.filter(({ family }) => wanted.startsWith(family));
  const choices = (relatives.length > 0 ? relatives : distributions).map((distribution) => distribution.name);
  throw new ExplainedError(
    {
      what: `${quote(name)} is not a known distribution.`,
      consequence: "Nothing was done.",
      fix: `Choose from ${choices.join(", ")}; "build --base" takes any other image.`,
    },
    ExitCode.usage,
  );
}

/** A pre-release gets its full version alone, so that nobody who follows `-v1` receives it. */
export function tagsOf({ name }: Distribution, version: string): string[] {
  const [, major, minor] = /^(\d+)\.(\d+)\.\d+$/.exec(version) ?? [];
  if (major === undefined) return [`${name}-v${version}`];
  return [name, `${name}-v${major}`, `${name}-v${major}.${minor}`, `${name}-v${version}`];
}
