// A program for containers: show-window KIND TITLE SECONDS [BLANK_SECONDS]. It shows a window as toolkits do, paints
// it, and ends after a while.
import { promisify } from "node:util";
import { createClient } from "@baseimage-gui/x-client/library";

const [ATOM, STRING, WM_NAME] = [4, 31, 39];
const [kind, title, seconds, blankSeconds = 0] = process.argv.slice(2);

createClient({ display: `unix/${process.env.DISPLAY}`, shm: false }, async (_, { client, screen }) => {
  const atom = (name) => promisify(client.InternAtom.bind(client))(false, name);
  const window = client.AllocID();
  client.CreateWindow(window, screen[0].root, 0, 0, 400, 300, 0, 0, 0, 0, {
    overrideRedirect: +(kind === "unmanaged"),
  });
  client.ChangeProperty(0, window, WM_NAME, STRING, 8, title);
  const set = async (name, type, values) => client.ChangeProperty(0, window, await atom(name), type, 32, values);
  if (kind === "typed") await set("_NET_WM_WINDOW_TYPE", ATOM, [await atom("_NET_WM_WINDOW_TYPE_SPLASH")]);
  if (kind === "bare") await set("_MOTIF_WM_HINTS", await atom("_MOTIF_WM_HINTS"), [2, 0, 0, 0, 0]);
  client.MapWindow(window);
  setTimeout(() => {
    for (const left of [20, 60, 100]) {
      const square = client.AllocID();
      client.CreateWindow(square, window, left, 20, 20, 20, 0, 0, 0, 0, { backgroundPixel: 0xffffff });
      client.MapWindow(square);
    }
  }, blankSeconds * 1000);
  setTimeout(process.exit, seconds * 1000);
});
