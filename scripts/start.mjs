// `npm start [-- --offline] [-- OPTIONS OF run]`: from a fresh clone to an application in the browser.
import { builder, OFFLINE, setUp } from "./setup/index.mjs";
import { main, say } from "./setup/run.mjs";

await main(async (atEnd) => {
  const options = process.argv.slice(2);
  await setUp(atEnd, "shared");
  const offline = options.includes("--offline") ? OFFLINE : [];
  say("Building the base image");
  await builder(["build", "debian-13", ...offline]);
  say("Starting Mousepad, a text editor, from images/examples/mousepad");
  await builder(["run", "./images/examples/mousepad", ...offline, ...options]);
});
