import { type Command, InvalidArgumentError } from "commander";
import { CONTAINER_NAME } from "../container/lookup.ts";
import {
  formatAddress,
  LONGEST_PORT_RANGE,
  type PublishedPort,
  parsePublish,
  VNC_PORT,
  WEB_PORT,
} from "../container/ports.ts";
import type { Addresses } from "../container/serve.ts";
import { harmless, paint } from "./display.ts";
import { openSession, subcommand, wholeNumber, withContainerOptions } from "./options.ts";
import { printResult } from "./outcome.ts";
import { serveWithStorage } from "./serving.ts";
import { type ServingOptions, withStorageOptions } from "./storage.ts";

interface Options extends ServingOptions {
  detach?: boolean;
  name?: string;
  publish?: PublishedPort[];
}

function pagePort(text: string): number {
  if (/[:/]/.test(text)) throw new InvalidArgumentError(`It takes the page's port alone. Write --publish ${text}.`);
  return wholeNumber(0, 65_535)(text);
}

function furtherPorts(text: string, earlier: PublishedPort[] = []): PublishedPort[] {
  const ports = parsePublish(text);
  if (ports) return [...earlier, ...ports];
  throw new InvalidArgumentError(
    `Write 9091, 8080:80 or 0.0.0.0:51413:51413/udp. A range, such as 6881-6889, may have ${LONGEST_PORT_RANGE} ports.`,
  );
}

function containerName(text: string): string {
  if (CONTAINER_NAME.test(text)) return text;
  throw new InvalidArgumentError("Give 2 to 63 letters, digits and _ . -, with a letter or a digit first.");
}

function describe({ vnc, password, name, ports }: Addresses, isDetached: boolean): string[] {
  const isUsual = ({ container, address }: PublishedPort): boolean =>
    [WEB_PORT, VNC_PORT].includes(container) && address === "127.0.0.1";
  const asked = password ? ` with the password ${harmless(password)}` : "";
  const afterwards = [
    `It goes on running as ${name}.`,
    `  baseimage-gui logs ${name}        shows its log`,
    `  baseimage-gui open ${name} FILE   opens a file in it`,
    `  baseimage-gui stop ${name}        stops it`,
  ];
  return [
    `Open that in a browser, or ${vnc} in a VNC viewer${asked}.${isDetached ? "" : " Ctrl-C stops it."}`,
    ...ports.filter((port) => !isUsual(port)).map((port) => `Port ${port.container} is at ${formatAddress(port)}.`),
    ...(isDetached ? afterwards : []),
  ];
}

export function addRun(program: Command, signal: AbortSignal): void {
  const examples = [
    "run ./mousepad",
    "run ./mousepad -- letter.txt",
    "run my-app --port 8080 -e DARK_MODE=1 -v ./documents:/storage",
    "run ./transmission-gtk --detach --name torrents --publish 0.0.0.0:51413:51413",
  ];
  withStorageOptions(
    withContainerOptions(subcommand(program, "run", "start an image on loopback and print its URL", examples)),
  )
    .argument("[file...]", "after --: files to open, and other arguments for the application")
    .option("-p, --port <number>", "the page's port (default: 5800, or any free one)", pagePort)
    .option(
      "--publish <[[ADDRESS:]HOST:]PORT[/udp]>",
      "a further port, by default on loopback; may be repeated",
      furtherPorts,
    )
    .option("-d, --detach", 'leave it running once its window is there; "stop" ends it')
    .option("--name <name>", "the container's name", containerName)
    .action(async (image: string, files: string[], options: Options) => {
      const session = await openSession(options, signal);
      const { port, name, publish, detach: isDetached = false } = options;
      process.exitCode = await serveWithStorage(session, image, options, {
        port,
        name,
        furtherPorts: publish,
        isDetached,
        files,
        signal,
        onReady(result) {
          printResult(options.json, result, paint("bold", result.url, process.stdout));
          for (const line of describe(result, isDetached)) session.progress.note(line);
        },
      });
    });
}
