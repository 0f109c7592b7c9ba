import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ACCOUNT, ask, LOGIN, logIn, shareLinkHeaders } from "../access/clients.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { button, connect, expectAccessible, openPanel, overPlainHttp, PHONE, reaches } from "../page/pages.ts";
import { launchChromium } from "../support/browser.ts";
import { readyContainer, startContainer } from "../support/container.ts";
import { joinAsPage } from "../viewer/page-client.ts";
import { describeSound, fakeMicrophone, MICROPHONE, startRecorder, tone } from "./voice.ts";

const ALLOW = "--use-fake-ui-for-media-stream";

/** Opens the container's PulseAudio to programs on this machine. */
const SOUND_PORT = {
  app: "haproxy -f /sound-port.cfg & exec xterm",
  ports: [5800, 4713],
  files: { "/sound-port.cfg": "listen sound\nmode tcp\nbind :4713\nmaxconn 20\nserver pulse /tmp/pulseaudio.sock\n" },
};

async function soundServerOf(container) {
  await container.until("pactl --server=tcp:127.0.0.1:4713 info", { user: "app" });
  return { PULSE_SERVER: `tcp:127.0.0.1:${container.port(4713)}` };
}

/** Runs in the page. It notes the devices that are open, and the codecs that are sent. */
function spy() {
  const [tracks, codecs] = [[], new Set()];
  const { mediaDevices } = navigator;
  const open = mediaDevices.getUserMedia.bind(mediaDevices);
  mediaDevices.getUserMedia = async (wish) => {
    const stream = await open(wish);
    tracks.push(...stream.getTracks());
    return stream;
  };
  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (data) {
    const codec = typeof data !== "string" && /"codec":"(\w+)"/.exec(new TextDecoder().decode(data))?.[1];
    if (codec) codecs.add(codec);
    send.call(this, data);
  };
  window.devices = () => `${tracks.map(({ readyState }) => readyState)}/${[...codecs]}`;
}

async function openPage(browser, url, prepare = () => {}) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
  const faults = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("console", (message) => /Content Security|Permissions/i.test(message.text()) && faults.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.addInitScript(spy);
  await page.addInitScript(prepare);
  await page.goto(url);
  return page;
}

/** The panel is open afterwards, and stays so. */
async function findSwitch(page) {
  await reaches(page, "connected");
  await page.evaluate(() => document.querySelector("[aria-label='Close the panel']")?.click());
  await openPanel(page);
  return page.getByRole("checkbox", { name: "Microphone" });
}

async function record(container, user) {
  const recorder = await startRecorder(container, user);
  onTestFinished(recorder.stop);
  const hears = (sound) => expect.poll(async () => describeSound(await recorder.latest())).toBe(sound);
  return { ...recorder, hears };
}

const holds = (page, state) => expect.poll(() => page.evaluate("devices()")).toBe(state);
const badgeOf = (page) => page.getByText("Microphone in use");

let chromium;
beforeAll(async () => {
  chromium = await launchChromium({ args: [...fakeMicrophone(tone(450)), ALLOW, "--ignore-certificate-errors"] });
});

describe("on one desktop", () => {
  let container;
  beforeAll(async () => {
    container = await readyContainer({ ...SOUND_PORT, env: { ...MICROPHONE, APP_NAME: "Studio" } });
  });
  afterAll(() => container.remove());

  test("the default source is a real one, and the speakers are as before", async () => {
    const pactl = (words) => container.sh(`pactl --server=/tmp/pulseaudio.sock ${words}`, { user: "app" });
    expect(await pactl("get-default-source")).toBe("microphone");
    expect(await pactl("list short sinks | cut -f2")).toBe("browser");
    const page = await connect(container.url);
    await openPanel(page, "Unmute");
    const monitor = await pactl("list short sources | grep browser.monitor | cut -f1");
    await expect.poll(() => pactl("list short source-outputs | cut -f2")).toBe(monitor);
    await (await record(container)).hears("silence");
  });

  test("Chromium holds the device only while the switch is on and an application records", async () => {
    const page = await openPage(chromium, container.url);
    const toggle = await findSwitch(page);
    await expect.poll(() => page.getByText("The application is recording").count()).toBe(0);
    await toggle.check();
    await page.getByText("It opens when the application records.").waitFor();
    await holds(page, "/");

    const first = await record(container);
    await first.hears("450 Hz");
    await holds(page, "live/opus");
    await badgeOf(page).waitFor();
    await expectAccessible(page, "microphone-in-use");
    await first.stop();
    await holds(page, "ended/opus");
    await badgeOf(page).waitFor({ state: "detached" });

    const second = await record(container);
    await second.hears("450 Hz");
    await button(page, "Switch the microphone off").click();
    await holds(page, "ended,ended/opus");
    await second.hears("silence");

    await toggle.check();
    await second.hears("450 Hz");
    await page.reload();
    await page.getByText("The application wants to use your microphone.").waitFor();
    await second.hears("silence");
    await holds(page, "/");
  });

  test("a browser as the application lists the source as a microphone, and hears the viewer", async () => {
    const env = { ...process.env, TEST_CHROMIUM: "chromium", ...(await soundServerOf(container)) };
    const application = await launchChromium({ args: [ALLOW], env });
    onTestFinished(() => application.close());
    const call = await application.newPage();
    await call.goto(`${container.url}healthz`);
    const names = await call.evaluate(async () => {
      const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
      const stream = await navigator.mediaDevices.getUserMedia({ audio });
      const context = new AudioContext({ sampleRate: 48_000 });
      window.analyser = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
      context.createMediaStreamSource(stream).connect(analyser);
      const all = await navigator.mediaDevices.enumerateDevices();
      return all.filter(({ kind }) => kind === "audioinput").map(({ label }) => label);
    });
    expect(names).toContain("Microphone");
    await button(await openPage(chromium, container.url), "Switch on").click();
    const loudestPitch = () => {
      const levels = new Float32Array(analyser.frequencyBinCount);
      analyser.getFloatFrequencyData(levels);
      return 50 * Math.round((levels.indexOf(Math.max(...levels)) * 48_000) / analyser.fftSize / 50);
    };
    await expect.poll(() => call.evaluate(loudestPitch)).toBe(450);
  });

  test("a server that a link names is not offered the microphone", async () => {
    await record(container);
    const own = await openPage(chromium, container.url);
    const { pageToken } = JSON.parse((await ask(container.url, "/webdata.json")).text);
    const path = encodeURIComponent(`websockify?token=${pageToken}`);
    const other = await openPage(chromium, `${container.url}?host=localhost&path=${path}`);
    await reaches(other, "connected");
    await button(own, "Switch on").waitFor();
    expect(await (await findSwitch(other)).count()).toBe(0);
  });

  test("the last viewer to switch on is heard, also one whose browser has no encoder", async () => {
    const recorder = await record(container);
    const first = await openPage(chromium, container.url);
    await button(first, "Switch on").click();
    await recorder.hears("450 Hz");

    const other = await launchChromium({ args: [...fakeMicrophone(tone(700)), ALLOW] });
    const second = await openPage(other, container.url, () => delete window.AudioEncoder);
    await button(second, "Switch on").click();
    await first.getByText("Another viewer has switched on a microphone").first().waitFor();
    await holds(first, "ended/opus");
    await recorder.hears("700 Hz");
    await holds(second, "live/pcm");
    await second.close();
    await recorder.hears("silence");
  });

  test("it comes back after a restart of the web server, and of PulseAudio", async () => {
    const page = await openPage(chromium, container.url);
    const recorder = await record(container);
    await button(page, "Switch on").click();
    await recorder.hears("450 Hz");
    await container.sh("pkill -x web");
    await holds(page, "ended,live/opus");
    await recorder.hears("450 Hz");
    for (const [signal, tracks] of [
      ["TERM", "ended,ended/opus"],
      ["KILL", "ended,ended,ended/opus"],
    ]) {
      await container.sh(`pkill -${signal} -x pulseaudio`);
      await holds(page, tracks);
      await container.until("pactl --server=/tmp/pulseaudio.sock info", { user: "app" });
      await (await record(container)).hears("450 Hz");
    }
  });

  test("the control says why it cannot work: plain HTTP, a refusal, a proxy's policy", async () => {
    const plain = await connect(overPlainHttp(container.url), PHONE);
    expect(await (await findSwitch(plain)).isDisabled()).toBe(true);
    await plain.locator(".panel").getByText("only to a page that comes over HTTPS").waitFor();
    await expectAccessible(plain, "microphone-plain-http");

    const strict = await launchChromium({ args: [...fakeMicrophone(tone(450)), `${ALLOW}=deny`] });
    const refused = await openPage(strict, container.url);
    const toggle = await findSwitch(refused);
    await toggle.click();
    await record(container);
    await refused.locator(".panel").getByText("The browser refused the microphone.").waitFor();
    expect(await toggle.isChecked()).toBe(false);

    const prepare = (page) =>
      page.route(container.url, async (route) => {
        const response = await route.fetch();
        expect(response.headers()["permissions-policy"]).toBeUndefined();
        await route.fulfill({ response, headers: { ...response.headers(), "permissions-policy": "microphone=()" } });
      });
    const forbidden = await connect(container.url, { prepare, permissions: ["local-network-access"] });
    expect(await (await findSwitch(forbidden)).isDisabled()).toBe(true);
    await forbidden.locator(".panel").getByText("Permissions-Policy").waitFor();
  });
});

test("Firefox is heard, in a kiosk", async () => {
  // It has no automation, so a script tells the test where to click, through the window's title.
  const reporter = `(${spy})();
    setInterval(() => {
      const offer = document.querySelector(".toast .primary")?.getBoundingClientRect();
      const place = offer ? [mozInnerScreenX + offer.x + 9, mozInnerScreenY + offer.y + 9].map(Math.round).join(" ") : "";
      document.title = ["Kiosk", devices(), place, ""].join("|");
    }, 100);`;
  const container = await readyContainer({
    ...SOUND_PORT,
    env: { ...MICROPHONE, APP_NAME: "Kiosk", WEB_PANEL: 0 },
    files: { ...SOUND_PORT.files, "/opt/noVNC/custom/reporter.js": reporter },
  });
  // Firefox processes no sound on a machine without speakers, so it borrows the container's.
  const env = await soundServerOf(container);
  const preferences = {
    "media.navigator.streams.fake": true,
    "media.navigator.permission.disabled": true,
    "media.navigator.audio.fake_frequency": 600,
  };
  const firefox = await startDesktopBrowser("Firefox", container.url, "Kiosk", { env, preferences });
  onTestFinished(firefox.close);
  const report = async () => (await firefox.xdotool("getwindowfocus", "getwindowname")).split("|");
  await expect.poll(async () => (await report())[1]).toBe("/");
  const recorder = await record(container);
  await expect.poll(async () => (await report())[2]).toMatch(/\d/);
  await firefox.xdotool("mousemove", ...(await report())[2].split(" "), "click", "1");
  await expect.poll(async () => (await report())[1]).toBe("live/opus");
  await recorder.hears("600 Hz");
  await recorder.stop();
  await expect.poll(async () => (await report())[1]).toBe("ended/opus");
});

const PROXY = (address) => `daemon off; error_log stderr notice; events {}
  http { access_log off; server {
    listen 443 ssl; ssl_certificate /tmp/proxy.crt; ssl_certificate_key /tmp/proxy.key;
    location /apps/one/ {
      proxy_pass http://${address}:5800/; proxy_http_version 1.1;
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;
    }
  } }`;
const START_PROXY = `openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=proxy -keyout /tmp/proxy.key -out /tmp/proxy.crt
  exec nginx -e stderr -c /proxy.conf`;

test("it works locked down behind a sub-path proxy, and a view-only guest cannot speak", async () => {
  const container = await readyContainer({
    user: "4321:4321",
    env: { ...MICROPHONE, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
    host: {
      ReadonlyRootfs: true,
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges"],
      Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" },
    },
  });
  const { IPAddress } = (await container.handle.inspect()).NetworkSettings.Networks.bridge;
  const files = { "/proxy.conf": PROXY(IPAddress) };
  const proxy = await startContainer({ ports: [443], command: ["sh", "-c", START_PROXY], files });
  await proxy.waitForLog("start worker process");
  const page = await openPage(chromium, `https://127.0.0.1:${proxy.port(443)}/apps/one/`);
  await page.getByLabel("Username").fill("ada");
  await page.getByLabel("Password").fill(ACCOUNT.WEB_AUTHENTICATION_PASSWORD);
  await page.keyboard.press("Enter");
  await (await findSwitch(page)).check();
  const recorder = await record(container, "4321");
  await recorder.hears("450 Hz");

  const { cookie } = await logIn(container.url);
  /** Resolves with whether the guest was told that another has the microphone. */
  const speakAs = async (access, isResumed = false) => {
    const guest = await joinAsPage(container.url, { headers: await shareLinkHeaders(container.url, cookie, access) });
    await guest.ask({ type: "microphoneSwitch", isOn: true, isResumed, tab: "guest" });
    for (let frame = 0; frame < 10; frame++)
      await guest.ask({ type: "microphoneFrame", codec: "opus" }, Buffer.alloc(200 * frame, 0xff));
    return guest.received.some(({ type }) => type === "microphoneTaken");
  };
  expect([await speakAs("view"), await speakAs("control", true)]).toEqual([false, true]);
  await recorder.hears("450 Hz");
  await holds(page, "live/opus");
  expect(await speakAs("control")).toBe(false);
  await holds(page, "ended/opus");
  await recorder.hears("silence");
  expect(container.log).not.toMatch(/\[pulseaudio *\]|microphone's/);
});

test("without WEB_AUDIO the log says what is missing, and a page loads nothing of it", async () => {
  const container = await readyContainer({ env: { WEB_MICROPHONE: 1 } });
  expect(container.log).toMatch(/WEB_MICROPHONE is on, but WEB_AUDIO is not\..*Set WEB_AUDIO=1 too\./s);
  const page = await connect(container.url);
  await openPanel(page);
  await page.getByText("Sound is off.").waitFor();
  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(loaded.filter((name) => /controls|microphone|worklet/.test(name))).toEqual([]);
});
