import type { Feature } from "./feature.ts";
import type { SettingsTable } from "./setting.ts";
import { access } from "./tables/access.ts";
import { automation } from "./tables/automation.ts";
import { base, packaging } from "./tables/base.ts";
import { compat } from "./tables/compat.ts";
import { desktop } from "./tables/desktop.ts";
import { page } from "./tables/page.ts";

const INTRODUCTION = `# Settings

<!-- Generated from the tables of settings by "npm run docs". -->

To change how a container behaves, give it a setting, which is an environment variable. This command starts the image
\`my-app\` with a dark theme and the time of Paris:

\`\`\`sh
docker run --rm -p 127.0.0.1:5800:5800 -e DARK_MODE=1 -e TZ=Europe/Paris my-app
\`\`\`

A setting can also come from a file, which suits passwords: the container reads the value of \`NAME\` from the first line
of \`/run/secrets/CONT_ENV_NAME\`. The passwords and the API token can also be in any file that \`NAME_FILE\` names, as in
\`VNC_PASSWORD_FILE=/run/secrets/pw\`. These rules hold for every setting:

- An empty value means the default.
- Spaces and literal quotes around a value are ignored, except in free text such as names and passwords.
- A boolean is \`1\`, \`true\`, \`yes\`, \`y\`, \`on\`, \`enable\` or \`enabled\`, or else \`0\`, \`false\`, \`no\`, \`n\`, \`off\`,
  \`disable\` or \`disabled\`, in any letter case.
- A value that makes no sense gives a warning, and the default applies. For the settings marked **!**, where
  security, identity or a port is at stake, it stops the container with exit code 1.
- A near miss of a name, and \`PUID\` or \`PGID\`, gives a warning with the right name. A near miss of a
  [security setting](security.md#security-settings) stops the container.
`;

const sections = (features: Feature[]): Record<string, SettingsTable> => ({
  "Every image": base,
  Desktop: desktop,
  "The page": page,
  "Access and security": access,
  "Optional features": Object.assign({}, ...features.map(({ settings }) => settings)),
  "Automation and sleep": automation,
  "For packagers, with `set-cont-env`": packaging,
  "For images written for behance/docker-base": compat,
});

function section([title, table]: [string, SettingsTable]): string {
  const rows = Object.entries(table).map(([name, { summary, kind, fallback, strict }]) => {
    const values = kind.expects.replace(/^1 or 0 .*/, "boolean");
    const cells = [`\`${name}\`${strict ? " **!**" : ""}`, fallback && `\`${fallback}\``, summary, values];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  });
  return `## ${title}\n\n| Variable | Default | Meaning | Values |\n|---|---|---|---|\n${rows.join("")}`;
}

/** The text of docs/settings.md. */
export function settingsPage(features: Feature[]): string {
  return [INTRODUCTION, ...Object.entries(sections(features)).map(section)].join("\n");
}
