import { expect, test } from "vitest";
import { RECORD } from "../local/voice.ts";
import { button, connect, openPanel } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";

/** Runs in the page. As in WebKit, a session for playback refuses the microphone. This one never answers otherwise. */
function poseAsSafari() {
  navigator.audioSession = { type: "auto" };
  navigator.mediaDevices.getUserMedia = () =>
    new Promise(
      (_, reject) => navigator.audioSession.type === "playback" && reject(new DOMException("", "InvalidStateError")),
    );
}

test("sound is playback, which iOS's silent switch leaves on, except while the microphone is wanted", async () => {
  const container = await readyContainer({
    app: `exec ${RECORD} >/dev/null`,
    env: { WEB_AUDIO: 1, WEB_MICROPHONE: 1, WEB_TRUSTED_PROXIES: "192.0.2.1" },
  });
  const page = await connect(container.url, { prepare: (each) => each.addInitScript(poseAsSafari) });
  await openPanel(page);
  const microphone = page.getByLabel("Microphone", { exact: true });
  for (const [control, type] of [
    [button(page, "Unmute"), "playback"],
    [microphone, "play-and-record"],
    [microphone, "playback"],
    [button(page, "Mute"), "auto"],
  ]) {
    await control.click();
    await expect.poll(() => page.evaluate(() => navigator.audioSession.type)).toBe(type);
  }
});
