import type { SettingsTable } from "./setting.ts";
import { access } from "./tables/access.ts";
import { automation } from "./tables/automation.ts";
import { base, packaging } from "./tables/base.ts";
import { compat } from "./tables/compat.ts";
import { desktop } from "./tables/desktop.ts";
import { features } from "./tables/features.ts";
import { page } from "./tables/page.ts";

const INTRODUCTION = `# Settings

<!-- Generated from packages/common/settings by "npm run docs". -->

Pass a setting with \`-e NAME=VALUE\`, or as a secret: the first line of \`/run/secrets/CONT_ENV_NAME\`.

- An empty value means the default.
- Spaces and literal quotes around a value are ignored, except in free text such as names and passwords.
- A boolean is \`1\`, \`true\`, \`yes\`, \`y\`, \`on\`, \`enable\` or \`enabled\`, or else \`0\`, \`false\`, \`no\`, \`n\`, \`off\`,
  \`disable\` or \`disabled\`, in any letter case.
- A value that makes no sense gives a warning, and the default applies. For the settings marked **!**, where
  security, identity or a port is at stake, it stops the container with exit code 1.
- A near miss of a name, and \`PUID\` or \`PGID\`, gives a warning with the right name.
`;

const SECTIONS: Record<string, SettingsTable> = {
  "Every image": base,
  Desktop: desktop,
  "The page": page,
  "Access and security": access,
  "Sound, files, terminal, notifications and links": features,
  "Automation and sleep": automation,
  "For packagers, with `set-cont-env`": packaging,
  "For images written for behance/docker-base": compat,
};

function section([title, table]: [string, SettingsTable]): string {
  const rows = Object.entries(table).map(([name, { summary, kind, fallback, strict }]) => {
    const values = kind.expects.replace(/^1 or 0 .*/, "boolean");
    const cells = [`\`${name}\`${strict ? " **!**" : ""}`, fallback && `\`${fallback}\``, summary, values];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  });
  return `## ${title}\n\n| Variable | Default | Meaning | Values |\n|---|---|---|---|\n${rows.join("")}`;
}

/** The text of docs/settings.md. */
export function settingsPage(): string {
  return [INTRODUCTION, ...Object.entries(SECTIONS).map(section)].join("\n");
}
