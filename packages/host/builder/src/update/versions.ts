// Orders versions as dpkg does (deb-version(7)). apk's differ mainly in how they write a pre-release.

const weigh = (character: string | undefined): number => {
  if (character === undefined) return 0;
  if (character === "~") return -1;
  return character.charCodeAt(0) + (/[a-z]/i.test(character) ? 0 : 256);
};

function compareParts(a: string, b: string): number {
  const [ours, theirs] = [[...a.matchAll(/(\D*)(\d*)/g)], [...b.matchAll(/(\D*)(\d*)/g)]];
  for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
    const [, ourText = "", ourNumber = ""] = ours[index] ?? [];
    const [, theirText = "", theirNumber = ""] = theirs[index] ?? [];
    for (let at = 0; at < Math.max(ourText.length, theirText.length); at++) {
      if (ourText[at] !== theirText[at]) return Math.sign(weigh(ourText[at]) - weigh(theirText[at]));
    }
    if (BigInt(ourNumber) !== BigInt(theirNumber)) return BigInt(ourNumber) < BigInt(theirNumber) ? -1 : 1;
  }
  return 0;
}

function split(version: string): string[] {
  const plain = version.replace(/_(?=alpha|beta|pre|rc)/g, "~");
  const [, epoch = "", upstream = "", revision = ""] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(plain) ?? [];
  return [epoch, upstream, revision];
}

/** -1 if `a` is older, 1 if it is newer, and otherwise 0. */
export function compareVersions(a: string, b: string): number {
  const theirs = split(b);
  return (
    split(a)
      .map((part, index) => compareParts(part, theirs[index] as string))
      .find(Boolean) ?? 0
  );
}
