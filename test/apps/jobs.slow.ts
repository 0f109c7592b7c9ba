// Applications that need more than their package's dependencies, each doing the job that it is for.
import { zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { debian13, repository } from "../builder/command.ts";
import { hearsTone, observe, pressInPanel } from "../features/pages.ts";
import { TONE_FILE } from "../features/tone.ts";
import { saveJob } from "../local/printing-office.ts";
import { screenColour } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages } from "../support/images.ts";
import { Desk } from "./desk.ts";
import { packageAs, packaged } from "./package.ts";

let base = "";
beforeAll(async () => {
  base = await debian13();
});

const owned = (content) => ({ content, uid: 1000, gid: 1000 });

test.for(["sakura", "lxterminal"])("%s runs a command", async (name) => {
  const desk = await Desk.open(name, await packaged(name, base));
  await desk.faces({ isMain: true });
  await desk.types("echo $((6 * 7)) >answer\n");
  await expect.poll(() => desk.saved("answer")).toBe("42");
});

test("xarchiver opens a zip file, and extracts it", async () => {
  const files = { "/config/post.zip": owned(Buffer.from(zipSync({ "letter.txt": Buffer.from("Dear reader") }))) };
  const desk = await Desk.open(
    "xarchiver",
    await packaged("xarchiver", base),
    { APP_ARGUMENTS: "/config/post.zip" },
    { files },
  );
  await desk.faces({ isMain: true, title: expect.stringContaining("post.zip") });
  await desk.screenshot("open");
  await desk.does([308, 48]);
  await desk.faces({ isMain: false });
  await desk.screenshot("extracting");
  await desk.does("Control+a");
  await desk.types("/config/out\n");
  await expect.poll(() => desk.saved("letter.txt")).toBe("Dear reader");
});

test.for([
  ["VNC", 5900],
  ["RDP", 3389],
])("Remmina connects by %s", async ([protocol, port]) => {
  const remote = await readyContainer({
    image: await buildWithPackages("freerdp3-shadow-x11 xterm", repository("remote")),
    app: "freerdp-shadow-cli3 -auth & exec xterm -bg red",
    env: { DISPLAY_WIDTH: 800, DISPLAY_HEIGHT: 600 },
  });
  await remote.until(`nc -z 127.0.0.1 ${port}`);
  const { IPAddress } = (await remote.handle.inspect()).NetworkSettings.Networks.bridge;
  const profile = `[remmina]\nname=Office\nprotocol=${protocol}\nserver=${IPAddress}:${port}\nusername=me\ncert_ignore=1\nsecurity=tls\ncolordepth=32\n`;
  const files = { "/config/office.remmina": owned(profile) };
  const desk = await Desk.open(`remmina-${protocol}`, await packaged("remmina", base), {}, { files });
  await desk.faces({ title: expect.stringContaining("Remmina") });
  await desk.container.sh("open-in-app /config/office.remmina");
  await desk.faces({ title: "Office" });
  if (protocol === "RDP") await desk.types("any password\n");
  await expect.poll(() => screenColour(desk.page)).toMatch(/^2[45]\d,\d,\d$/);
  await desk.screenshot("connected");
});

/** A minute of the tone, as a WAV file. */
function toneFile() {
  const samples = Buffer.concat(Array(60).fill(TONE_FILE["/tone.raw"]));
  const numbers = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const format = numbers(16, 0x2_0001, 48_000, 192_000, 0x10_0004);
  const parts = ["RIFF", numbers(samples.length + 36), "WAVEfmt ", format, "data", numbers(samples.length), samples];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

test.for([
  ["mhwaveedit", /tone\.wav/, ["Space"]],
  // Its aplay knows only ALSA.
  ["alsa-utils", /./, [], "--command", "xterm -e aplay", "xterm"],
  // It depends on GStreamer, but on none of its plug-ins.
  ["gstreamer1.0-tools", /./, [], "--command", 'xterm -e gst-launch-1.0 playbin uri="file://$1"', "xterm"],
])("the sound of %s is heard", async ([name, title, steps, ...more]) => {
  const { image } = await packageAs(name, base, name, ...more);
  const options = { files: { "/config/tone.wav": owned(toneFile()) }, prepare: (page) => page.addInitScript(observe) };
  const desk = await Desk.open(name, image, { APP_ARGUMENTS: "/config/tone.wav" }, options);
  await desk.faces({ isMain: true, title: expect.stringMatching(title) });
  await desk.does(...steps);
  await pressInPanel(desk.page, "Unmute");
  await hearsTone(desk.page);
});

test("NEdit prints with lpr, and the printer reads PostScript", async () => {
  const desk = await Desk.open("nedit", await packaged("nedit", base));
  await desk.faces({ isMain: true });
  await desk.types("Dear reader");
  await desk.does("Control+p");
  await desk.faces({ isMain: false });
  await desk.does("Enter");
  await saveJob(desk.page);

  const print = (input) => desk.container.exec("lp -h /tmp/.print.sock", { input });
  await print("%!PS\n/Courier 12 selectfont 72 72 moveto (Yours truly) show showpage\n");
  const { bytes } = await saveJob(desk.page);
  expect(await desk.container.sh("gs -q -sDEVICE=txtwrite -o - -", { input: bytes })).toBe("Yours truly");
  expect(await print("%!PS\nnonsense\n")).toMatchObject({ code: 1, stderr: expect.stringContaining("undefined") });
});

test("Mousepad speaks German, prints, and comes back after Ctrl+Q", async () => {
  const desk = await Desk.open("german", await packaged("mousepad", base), { LANG: "de_DE.UTF-8" });
  await desk.faces({ isMain: true, title: expect.stringMatching(/^Unbenannt/) });
  await desk.does("Control+p");
  await desk.faces({ isMain: false, title: "Drucken" });
  await desk.screenshot("printing");
  await desk.does("Alt+d");
  await desk.page.getByRole("button", { name: "Save as PDF" }).waitFor();

  await desk.faces({ isMain: true });
  const from = desk.container.log.length;
  await desk.does("Control+q");
  await desk.container.waitForLog(/restarting|starting service 'app'/, from);
  await desk.faces({ isMain: true });
});
