import { errorMessage, explain } from "@baseimage-gui/errors";
import { loadSettings } from "@baseimage-gui/settings";
import { createClient, type Display } from "@baseimage-gui/x-client/library";
import { ask } from "./dialog.ts";
import { type Layout, layOut } from "./layout.ts";
import { FAILED, type Options, parseOptions } from "./options.ts";
import { Typesetter } from "./typesetter.ts";

function fail(message: string): never {
  console.error(`yad: ${message}`);
  process.exit(FAILED);
}

function loseDisplay(error?: Error | null): never {
  const what = `The desktop cannot be reached (${error?.message ?? "it has closed the connection"}).`;
  fail(explain({ what, consequence: "The message is not shown.", fix: "Check DISPLAY, and that xvnc is running." }));
}

function openDisplay(): Promise<Display> {
  const options = { display: `unix/${process.env.DISPLAY || ":0"}`, shm: false, disableBigRequests: true };
  return new Promise((resolve) => {
    const client = createClient(options, (error, display) => (error ? loseDisplay(error) : resolve(display)));
    client.on("error", loseDisplay);
    client.on("end", loseDisplay);
  });
}

function layOutFor({ screen: [screen] }: Display, options: Options): Layout {
  const typesetter = new Typesetter();
  try {
    const size = { width: screen.pixel_width, height: screen.pixel_height };
    return layOut(options, size, loadSettings({ DARK_MODE: process.env.DARK_MODE }).DARK_MODE, typesetter);
  } finally {
    typesetter.close();
  }
}

async function main(): Promise<number> {
  const options = parseOptions(process.argv.slice(2));
  const display = await openDisplay();
  return ask(display, options, layOutFor(display, options));
}

main().then(process.exit, (error) => fail(errorMessage(error)));
