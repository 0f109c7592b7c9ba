import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { errorCode, quote } from "@baseimage-gui/errors";
import type { Backend } from "@baseimage-gui/gateway";
import {
  type App,
  checkOptions,
  OPTIONS,
  type Options,
  PLACE_OPTIONS,
  parseApps,
  readOptions,
  wrongSetting,
} from "@baseimage-gui/gateway/options";
import type { Command } from "commander";
import { buildFolder } from "../build/folder.ts";
import { findSubject } from "../container/subject.ts";
import { findSources, version } from "../sources.ts";
import { paint } from "./display.ts";
import { addOperatorCommands } from "./gateway-operator.ts";
import { flagsIn, withTable } from "./gateway-options.ts";
import { assignments, type CommonOptions, openSession, subcommand, withBuildOptions } from "./options.ts";
import { printResult } from "./outcome.ts";

const ICON_BYTES = 256 * 1024;
const ICON_TYPES: Record<string, string> = {
  ".png": "png",
  ".svg": "svg+xml",
  ".jpg": "jpeg",
  ".jpeg": "jpeg",
  ".webp": "webp",
};

const dataUrl = (type: string, bytes: Buffer): string => `data:image/${type};base64,${bytes.toString("base64")}`;

function readIcon(path: string): string {
  const type = ICON_TYPES[extname(path).toLowerCase()];
  let fault = "is no PNG, SVG, JPEG or WebP file of up to 256 KiB";
  try {
    if (type && statSync(path).size <= ICON_BYTES) return dataUrl(type, readFileSync(path));
  } catch (error) {
    fault = `cannot be read (${errorCode(error)})`;
  }
  throw wrongSetting(`The icon ${quote(path)} ${fault}.`, "Name another.");
}

/** Builds the folders among the images, and takes each missing name and icon from the image. */
async function prepareDocker(
  apps: App[],
  options: Options,
  flags: CommonOptions,
  signal: AbortSignal,
): Promise<Backend> {
  const { DockerBackend, describeImage } = await import("@baseimage-gui/gateway");
  const session = await openSession(flags, signal);
  const { docker, address } = session.engine;
  if (!/^(unix|npipe):|\/\/(localhost|127\.0\.0\.1):/.test(address)) {
    throw wrongSetting(
      `The engine at ${quote(address)} is on another machine.`,
      "Run the gateway on that machine, since desktops listen on its loopback only.",
    );
  }
  for (const app of apps) {
    const { flavour, reference } = await findSubject(session, app.image, {});
    if (flavour === "headless")
      throw wrongSetting(`${app.image} is made from the headless flavour.`, "Offer an image with a desktop.");
    const { name, icon } = await describeImage(docker, reference);
    Object.assign(app, { image: reference, name: app.name || name, icon: app.icon ?? (icon && dataUrl("png", icon)) });
  }
  return new DockerBackend(docker, options);
}

async function serve(images: string[], flags: CommonOptions & { env?: string[] }, signal: AbortSignal): Promise<void> {
  const environment = Object.fromEntries((flags.env ?? []).map((pair) => pair.split(/=(.*)/s)));
  const options = { ...readOptions(OPTIONS, flagsIn(flags)), environment };
  checkOptions(options);
  const apps = parseApps(images).map((app) => ({ ...app, icon: app.icon && readIcon(app.icon) }));
  const { connectKubernetes, runGateway } = await import("@baseimage-gui/gateway");
  const backend = await (options.kubernetes
    ? connectKubernetes(options, options.kubernetes)
    : prepareDocker(apps, options, flags, signal));
  await runGateway(
    backend,
    apps.map((app) => ({ ...app, name: app.name || app.id })),
    options,
    {
      signal,
      onReady(ready) {
        printResult(flags.json, ready, paint("bold", ready.url, process.stdout));
        if (flags.json) return;
        const { user, password } = ready.account ?? {};
        if (user) console.error(`Log in as ${user} with the password ${password} (it is shown only now).`);
        const place = Object.keys(PLACE_OPTIONS).flatMap((name) =>
          flagsIn(flags)(name) ? ` --${name} '${flagsIn(flags)(name)}'` : [],
        );
        if (!options["user-header"] && !options["oidc-issuer"])
          console.error(`"baseimage-gui gateway user add NAME${place.join("")}" adds a user.`);
        console.error("Ctrl-C stops the gateway, but not its desktops.");
      },
    },
  );
  // Its connections and the engine's would keep the process alive.
  process.exit(0);
}

/** The image holds this very command, wherever that is installed. */
async function buildImage(flags: CommonOptions & { tag: string; base?: string }, signal: AbortSignal): Promise<void> {
  const session = await openSession(flags, signal);
  const folder = mkdtempSync(join(tmpdir(), "gateway-image-"));
  try {
    for (const name of readdirSync(import.meta.dirname).filter((file) => file.endsWith(".mjs"))) {
      copyFileSync(join(import.meta.dirname, name), join(folder, name));
    }
    copyFileSync(join(findSources(), "images/gateway/Dockerfile"), join(folder, "Dockerfile"));
    writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "baseimage-gui", version }));
    await buildFolder(session, folder, { tag: flags.tag, args: flags.base ? { BASE: flags.base } : {} });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  printResult(flags.json, { image: flags.tag }, flags.tag);
}

export function addGateway(program: Command, signal: AbortSignal): void {
  const gateway = program.command("gateway").description("give each user who logs in a desktop of their own");
  const examples = ["gateway ./mousepad", "gateway my-editor my-browser,name=Web --idle 10m -e WEB_AUDIO=1"];
  const main = gateway
    .command("serve", { isDefault: true })
    .description('run the gateway; the word "serve" can be left out');
  withTable(withBuildOptions(main), OPTIONS)
    .argument(
      "<image...>",
      "IMAGE[,id=WORD][,icon=FILE][,name=TEXT]; on Docker also a folder with a Dockerfile (./name)",
    )
    .option("-e, --env <NAME=VALUE>", "set a variable in every desktop; may be repeated", assignments)
    .option("--json", "print the address and the first account as JSON")
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  baseimage-gui ${example}`).join("\n")}`)
    .action((images, flags) => serve(images, flags, signal));
  gateway.addHelpText(
    "after",
    '\n"baseimage-gui gateway IMAGE" runs it, and "baseimage-gui gateway serve --help" has the options.',
  );
  addOperatorCommands(gateway, signal);
  withBuildOptions(
    subcommand(gateway, "image", "build the gateway's image, for Kubernetes", [
      "gateway image --tag registry.example/gateway:1",
    ]),
  )
    .option("-t, --tag <name>", "the image's name", `baseimage-gui-gateway:${version}`)
    .option("--base <image>", "the headless image to build it on (default: baseimage:debian-13)")
    .action((flags) => buildImage(flags, signal));
}
