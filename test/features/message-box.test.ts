import { beforeAll, expect, test } from "vitest";
import { readyContainer, script } from "../support/container.ts";

const BOX = "/opt/base/libexec/message-box";
let container;

beforeAll(async () => {
  container = await readyContainer({ env: { DISPLAY_WIDTH: 900, DISPLAY_HEIGHT: 600 } });
});

/** Runs a command that shows a box, and waits until that has the keyboard. */
async function show(command, env) {
  const result = container.exec(command, { user: "app", env });
  const window = await container.until(
    "id=$(xdotool getactivewindow) && xprop -id $id WM_CLASS | grep -q Yad && echo $id",
  );
  const size = await container.sh(`xdotool getwindowgeometry --shell ${window}`);
  const [width, height] = ["WIDTH", "HEIGHT"].map((name) => Number(new RegExp(`${name}=(\\d+)`).exec(size)[1]));
  const answer = async (action) => {
    // The window can go before the key is released.
    await container.exec(action);
    const { code } = await result;
    await container.until("! xdotool search --class Yad");
    return code;
  };
  return { window, width, height, answer };
}

test.each([
  ["Enter", "", () => "xdotool key Return", 0],
  ["Tab and Space", "", () => "xdotool key Tab space", 1],
  ["Escape", "", () => "xdotool key Escape", 252],
  ["the frame's button", "", ({ window }) => `wmctrl -ic ${window}`, 252],
  [
    "a click",
    "--button=gtk-no:1 --button '_Later!icon:7'",
    ({ window, width, height }) => `xdotool mousemove --window ${window} ${width - 50} ${height - 35} click 1`,
    7,
  ],
])("%s answers with yad's exit code", async (_, buttons, action, code) => {
  const box = await show(`${BOX} --title 'Größe' --text 'Go on?' --image=dialog-question --center ${buttons}`);
  expect(await container.sh(`xdotool getwindowname ${box.window}`)).toBe("Größe");
  expect(box.height).toBeLessThan(160);
  expect(await box.answer(action(box))).toBe(code);
});

test("a time-out, and what needs the real yad", async () => {
  expect((await container.exec(`${BOX} --text=wait --timeout=1 --no-buttons`)).code).toBe(70);
  expect(await container.exec([BOX, "--entry"])).toMatchObject({
    code: 255,
    stderr: expect.stringContaining("Use the command yad."),
  });
});

test("a long text wraps and stays on the screen, and broken markup is shown as it is", async () => {
  const box = await show([BOX, `--text=<b>R&D ${"word ".repeat(2000)}`]);
  expect(box.width).toBeLessThan(600);
  expect(box.height).toBeGreaterThan(400);
  expect(box.height).toBeLessThan(600);
  await box.answer("xdotool key Return");
});

test("the log monitor's target shows a box, and the distribution's yad is used when there is one", async () => {
  const send = ["/etc/logmonitor/targets.d/yad/send", "A <title>", "C:\\new & more", "ERROR"];
  const box = await show(send, { APP_NAME: "Mine" });
  expect(await container.sh(`xdotool getwindowname ${box.window}`)).toBe("Mine");
  expect(await box.answer("xdotool key Return")).toBe(0);

  await container.put({ "/usr/bin/yad": script('printf "%s\\n" "$@"') });
  expect(await container.sh(send)).toContain("--text=<b>A &lt;title&gt;</b>\\n\\nC:\\\\new &amp; more");
  expect(await container.sh("/opt/base/bin/yad --html")).toBe("--html");
});
