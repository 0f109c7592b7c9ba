import { beforeAll, expect, test } from "vitest";
import { readyContainer, script } from "../support/container.ts";

let container;

// Read-only, without capabilities, and with a user whom the image does not know.
beforeAll(async () => {
  container = await readyContainer({
    env: { DISPLAY_WIDTH: 900, DISPLAY_HEIGHT: 700 },
    user: "4321:4322",
    host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "", "/run": "" }, CapDrop: ["ALL"] },
    files: { "/usr/local/bin/keep-environment": script('env >/tmp/draft && mv /tmp/draft "$1"') },
  });
});

/** Runs a command that shows a dialog, and waits until that has the keyboard. */
async function show(command, env) {
  const result = container.exec(command, { env: { HOME: "/config", ...env } });
  const window = await container.until(
    "id=$(xdotool getactivewindow) && xprop -id $id WM_CLASS | grep -q Yad && echo $id",
  );
  const answer = async (keys) => {
    // The window can go before the key is released.
    await container.exec(`xdotool ${keys}`);
    const { code, stdout, stderr } = await result;
    await container.until("! xdotool search --class Yad");
    return { code, stdout, stderr };
  };
  return { window, answer };
}

test.each([
  ["--form --field=Name --field=Keep:CHK Jörg TRUE", "key Return", 0, "Jörg|TRUE|\n"],
  ["--entry --hide-text --entry-text=s", "key End e c Return", 0, "sec\n"],
  ["--list --column=A --column=B a 1 b 2", "key Down Return", 0, "b|2|\n"],
  ["--text-info --editable --filename=/startapp.sh", "key ctrl+Return", 0, "#!/bin/sh\nexec sleep infinity\n"],
  ["--scale --value=41", "key Right ctrl+Return", 0, "42\n"],
  ["--image=dialog-question --text='<b>Go on?</b>' --button=_Later:7", "key alt+l", 7, ""],
  ["--calendar", "key Escape", 252, ""],
])("yad %s", async (options, keys, code, stdout) => {
  const dialog = await show(`yad ${options}`);
  expect(await dialog.answer(keys)).toEqual({ code, stdout, stderr: "" });
});

test("a file is chosen", async () => {
  const dialog = await show("yad --file --filename=/startapp.sh");
  await container.until("xdotool key ctrl+Return; ! xdotool search --class Yad");
  expect(await dialog.answer("version")).toMatchObject({ code: 0, stdout: "/startapp.sh\n" });
});

test("a progress bar stays for as long as the work that feeds it", async () => {
  const work = "echo 10; until [ -e /tmp/go ]; do sleep 0.1; done; echo '# Nearly'; touch /tmp/done; echo 100";
  const dialog = await show(`(${work}) | yad --progress --auto-close && ls /tmp/done`);
  await container.sh("touch /tmp/go");
  expect(await dialog.answer("version")).toEqual({ code: 0, stdout: "/tmp/done\n", stderr: "" });
});

test("the application's variables neither reach yad's libraries nor change for a command that it starts", async () => {
  const env = {
    LC_ALL: "xx_YY.ISO-8859-1",
    FONTCONFIG_FILE: "/none",
    GTK_MODULES: "none",
    GDK_BACKEND: "wayland",
    GDK_PIXBUF_MODULE_FILE: "/none",
    XDG_DATA_DIRS: "/none",
    LD_LIBRARY_PATH: "/usr/lib/x86_64-linux-gnu:/usr/lib/aarch64-linux-gnu",
  };
  const dialog = await show(
    "keep-environment /tmp/outer; yad --title=Größe --button='_Go:keep-environment /tmp/inner'",
    env,
  );
  expect(await container.sh(`xdotool getwindowname ${dialog.window}`)).toBe("Größe");
  expect(await container.sh("grep -E '\\.so(\\.|$)' /proc/$(pgrep -x yad)/maps | grep -v /opt/base/ || true")).toBe("");
  await container.sh("xdotool key alt+g");
  const read = async (file) =>
    (await container.until(`cat ${file}`)).split("\n").filter((line) => /^(?!YAD_)[A-Z]/.test(line));
  expect((await read("/tmp/inner")).sort()).toEqual((await read("/tmp/outer")).sort());
  expect(await dialog.answer("key Escape")).toMatchObject({ code: 252, stderr: "" });
});

test.each([
  ["0", true],
  ["yes", false],
])("with DARK_MODE=%s, being light is %s", async (DARK_MODE, isLight) => {
  const dialog = await show("yad --width=300 --height=300 --no-buttons", { DARK_MODE });
  const middle = async () => {
    const { bytes } = await container.exec(`xwd -silent -id ${dialog.window}`);
    return bytes.at(-4 * (300 * 150 + 150));
  };
  await expect.poll(middle).toSatisfy((blue) => (isLight ? blue > 200 : blue > 20 && blue < 80));
  await dialog.answer("key Escape");
});

test("an icon by its name in GTK 2 is drawn from the layer's SVG", async () => {
  const dialog = await show("yad --image=gtk-dialog-error --no-buttons");
  const redPixels = async () => {
    const { bytes } = await container.exec(`xwd -silent -id ${dialog.window}`);
    let count = 0;
    for (let at = bytes.length - 4; at >= 0; at -= 4) if (bytes[at + 2] > 150 && bytes[at + 1] < 80) count++;
    return count;
  };
  await expect.poll(redPixels).toBeGreaterThan(500);
  await dialog.answer("key Escape");
});
