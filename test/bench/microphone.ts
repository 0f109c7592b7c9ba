import { vi } from "vitest";
import { fakeMicrophone, MICROPHONE, RATE, RECORD, tone } from "../local/voice.ts";
import { button } from "../page/pages.ts";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { median, report, show } from "./report.ts";

const BEEPS = 20;

/** Runs in the page, and notes when each beep began at the device. */
function noteBeeps() {
  window.beeps = [];
  const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  navigator.mediaDevices.getUserMedia = async (wish) => {
    const stream = await open(wish);
    const write = (data) => {
      const samples = new Float32Array(data.numberOfFrames);
      data.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
      const first = samples.findIndex((level) => level > 0.1);
      const at = Date.now() - (1000 * (samples.length - first)) / data.sampleRate;
      if (first >= 0 && !(at < beeps.at(-1) + 500)) beeps.push(at);
      data.close();
    };
    const [track] = stream.getTracks();
    new MediaStreamTrackProcessor({ track, maxBufferSize: 100 }).readable.pipeTo(new WritableStream({ write }));
    return stream;
  };
}

/** Prints the time at which the recorder hands over the start of each beep. The container has the host's clock. */
const LISTEN = `import array, sys, time
last = 0
while piece := sys.stdin.buffer.read(${RATE / 100}):
    if max(array.array("h", piece)) > 3277 and time.time() > last + 0.5:
        last = time.time()
        print(round(1000 * last), flush=True)`;

export async function microphone() {
  const container = await readyContainer({ env: MICROPHONE, files: { "/listen.py": LISTEN } });
  const beep = (seconds) => (seconds % 1 < 0.1 ? tone(1000)(seconds) : 0);
  const browser = await launchChromium({ args: [...fakeMicrophone(beep), "--use-fake-ui-for-media-stream"] });
  const page = await browser.newPage();
  await page.addInitScript(noteBeeps);
  await page.goto(container.url);
  await container.sh(`${RECORD} 2>/dev/null | python3 /listen.py >/tmp/heard 2>&1 &`, { user: "app" });
  await button(page, "Switch on").click();

  const measure = async (figure) => {
    const from = (await page.evaluate("beeps.length")) + 1;
    await vi.waitUntil(() => page.evaluate(`beeps.length > ${from + BEEPS}`), { timeout: 60_000, interval: 1000 });
    const heard = (await container.sh("cat /tmp/heard")).split("\n").map(Number);
    const spoken = (await page.evaluate("beeps")).slice(from, from + BEEPS);
    const delays = spoken.map((at) => (heard.find((time) => time >= at) ?? Infinity) - at);
    report(figure, show(delays, "ms"), "", "≤ 200 ms", median(delays) <= 200);
  };
  await measure("From the browser's microphone to a recorder, on loopback");
  await container.sh("pkill -STOP -x web; sleep 2.5; pkill -CONT -x web");
  await measure("The same, after the server has stalled for 2.5 s");
  await browser.close();
  await container.remove();
}
