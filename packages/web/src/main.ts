import { errorMessage } from "@baseimage-gui/errors";
import { loadSettings } from "@baseimage-gui/settings";
import { listen } from "./listen.ts";
import { createServer } from "./server.ts";

try {
  process.title = "web";
  const settings = loadSettings();
  await listen(await createServer(settings), settings);
} catch (error) {
  console.error(`ERROR: ${errorMessage(error)}`);
  process.exit(1);
}
