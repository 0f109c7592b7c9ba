import { resolve } from "node:path";
import type { Command } from "commander";
import { serve } from "../container/serve.ts";
import { findSubject } from "../container/subject.ts";
import { harmless, paint } from "./display.ts";
import {
  buildArguments,
  type ContainerOptions,
  openSession,
  subcommand,
  wholeNumber,
  withContainerOptions,
} from "./options.ts";
import { printResult } from "./outcome.ts";

interface Options extends ContainerOptions {
  port?: number;
  volume?: string[];
}

/** The engine takes only absolute paths. */
export const volumes = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  text.replace(/^\.[^:]*/, (path) => resolve(path)),
];

export function addRun(program: Command, signal: AbortSignal): void {
  const examples = ["run ./mousepad", "run my-app --port 8080 -e DARK_MODE=1 -v ./settings:/config"];
  withContainerOptions(subcommand(program, "run", "start an image on loopback and print its URL", examples))
    .option("-p, --port <number>", "the page's port (default: 5800, or any free one)", wholeNumber(0, 65_535))
    .option("-v, --volume <SOURCE:TARGET>", "mount a volume or folder; may be repeated", volumes)
    .action(async (image: string, options: Options) => {
      const session = await openSession(options, signal);
      const subject = await findSubject(session, image, buildArguments(options));
      process.exitCode = await serve(session, subject, {
        environment: options.env ?? [],
        volumes: options.volume ?? [],
        port: options.port,
        seconds: options.timeout,
        signal,
        onLine: (line) => options.verbose && session.progress.note(line),
        onReady(addresses) {
          printResult(options.json, addresses, paint("bold", addresses.url, process.stdout));
          const { vnc, password } = addresses;
          const asked = password ? ` with the password ${harmless(password)}` : "";
          session.progress.note(`Open that in a browser, or ${vnc} in a VNC viewer${asked}. Ctrl-C stops it.`);
        },
      });
    });
}
