import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { type Distribution, repositories } from "./distributions.ts";
import { ExitCode } from "./exit-code.ts";

export interface Application {
  package: string;
  /** A line of shell. */
  command: string;
  name: string;
  distribution: Distribution;
}

const shellWord = (text: string): string =>
  /^[\w .+-]+$/.test(text) ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;

/** The files of a packager's folder, by name. */
export function filesOf({ package: name, command, name: title, distribution }: Application): Record<string, string> {
  const isAlpine = distribution.family === "alpine";
  const service = name.replace(/[^a-z0-9]+/g, "-").replace(/-$/, "");
  return {
    Dockerfile: `ARG BASE=${repositories.gui}:${distribution.name}
FROM \${BASE}

# Few packages bring a font of their own.
RUN add-pkg ${name} ${isAlpine ? "ttf-dejavu" : "fonts-dejavu-core"}
COPY startapp.sh /startapp.sh
RUN chmod +x /startapp.sh && set-cont-env APP_NAME ${shellWord(title)}
`,
    "startapp.sh": `#!/bin/sh
${isAlpine ? "" : '# Games are installed outside the usual PATH.\nPATH="$PATH:/usr/games"\n'}# With "exec", the application itself is asked to stop, and can save first.
exec ${command}
`,
    "compose.yaml": `services:
  "${service}":
    build: .
    ports:
      # For this machine alone. Turn on SECURE_CONNECTION and WEB_AUTHENTICATION before you widen it.
      - "127.0.0.1:5800:5800"
    volumes:
      - config:/config

volumes:
  config:
`,
  };
}

/** Writes all the files or none, and never over anything. */
export function writeFolder(folder: string, files: Record<string, string>): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    const what = `${quote(folder)} already exists and is not an empty folder.`;
    const explanation = { what, consequence: "Nothing was written.", fix: "Choose another with --folder." };
    throw new ExplainedError(explanation, ExitCode.usage);
  }
  // An existing folder stays the same folder, since a shell may be standing in it.
  const draft = existsSync(folder) ? folder : `${resolve(folder)}.${process.pid}.part`;
  mkdirSync(draft, { recursive: true });
  try {
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(join(draft, name), text, { mode: name.endsWith(".sh") ? 0o755 : 0o644 });
    }
    if (draft !== folder) renameSync(draft, folder);
  } catch (error) {
    for (const name of draft === folder ? Object.keys(files) : [""])
      rmSync(join(draft, name), { recursive: true, force: true });
    throw error;
  }
}
