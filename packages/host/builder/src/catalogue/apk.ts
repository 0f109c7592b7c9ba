import { text } from "node:stream/consumers";
import { type Catalogue, lines, type Shell, Unsatisfiable } from "./catalogue.ts";

export async function openApk(shell: Shell): Promise<Catalogue> {
  const ask = (script: string, ...args: string[]): Promise<string> => text(shell(script, ...args));
  const update = await ask("apk update 2>&1 || :");
  const names = new Set(lines(await ask("apk search --quiet 2>/dev/null")));
  return {
    manager: "apk",
    names,
    gap: /^(?:ERROR|WARNING): (.*)/m.exec(update)?.[1],
    knows: async (name) => names.has(name),
    async plan(targets) {
      const report = await ask('apk add --simulate "$@" 2>&1 || echo "ERROR: refused"', ...targets);
      if (/^ERROR: refused$/m.test(report))
        throw new Unsatisfiable(lines(report).slice(0, -1).join(" ").replace(/ +/g, " "));
      const planned = report.match(/(?<=\) Installing )\S+/g) ?? [];
      const [first = ""] = targets;
      const depends = lines(await ask('apk info --quiet --depends "$1"', first)).map((line) =>
        line.replace(/[<=>~].*/, ""),
      );
      // Alpine names the parts of a package after it, so the source is not needed to find them. It recommends nothing.
      return [...new Set([...targets, ...planned])].map((name) => ({
        name,
        version: "",
        source: name,
        depends: name === first ? depends : [],
        provides: [],
        recommends: [],
        suggests: [],
        megabytes: 0,
        architecture: "",
      }));
    },
    read: (name, contents) =>
      contents.addArchive(name, shell('apk fetch --quiet --stdout "$1" >package; gzip -dc <package', name)),
    async findLibraries({ required, optional }) {
      const script = 'for name; do ! apk add --simulate "so:$name" >/dev/null 2>&1 || echo "$name"; done';
      return new Map(lines(await ask(script, ...required, ...optional)).map((name) => [name, `so:${name}`]));
    },
  };
}
