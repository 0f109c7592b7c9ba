import type { Command } from "commander";
import { harmless, paint } from "./display.ts";
import { openSession, subcommand, wholeNumber, withContainerOptions } from "./options.ts";
import { printResult } from "./outcome.ts";
import { type ServingOptions, serveWithStorage, withStorageOptions } from "./serving.ts";

export function addRun(program: Command, signal: AbortSignal): void {
  const examples = ["run ./mousepad", "run my-app --port 8080 -e DARK_MODE=1 -v ./documents:/storage"];
  withStorageOptions(
    withContainerOptions(subcommand(program, "run", "start an image on loopback and print its URL", examples)),
  )
    .option("-p, --port <number>", "the page's port (default: 5800, or any free one)", wholeNumber(0, 65_535))
    .action(async (image: string, options: ServingOptions) => {
      const session = await openSession(options, signal);
      process.exitCode = await serveWithStorage(session, image, options, {
        port: options.port,
        signal,
        onReady(addresses, data) {
          printResult(options.json, { ...addresses, data }, paint("bold", addresses.url, process.stdout));
          const { vnc, password } = addresses;
          const asked = password ? ` with the password ${harmless(password)}` : "";
          session.progress.note(`Open that in a browser, or ${vnc} in a VNC viewer${asked}. Ctrl-C stops it.`);
        },
      });
    });
}
