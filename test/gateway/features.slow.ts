import { beforeAll, expect, test } from "vitest";
import { button, downloadBy, hearsTone, openPage, openTerminal, pressInPanel } from "../features/pages.ts";
import { TONE_FILE } from "../features/tone.ts";
import { saveJob } from "../local/printing-office.ts";
import { reaches } from "../page/pages.ts";
import { isPainted, SPY, WAVES } from "../pictures/watching.ts";
import { launchChromium } from "../support/browser.ts";
import { buildWithPackages, repository } from "../support/images.ts";
import { Client, containerAt, desktopImage, inDesktop, logInPage, newGateway, newPage } from "./gateway.ts";

const FEATURES = ["WEB_AUDIO", "WEB_FILE_MANAGER", "WEB_TERMINAL", "WEB_NOTIFICATION"];
const gateway = newGateway();
let url;
let page;

const inBackground = (script) => inDesktop(page.url(), `(${script}) >/dev/null 2>&1 </dev/null &`);

beforeAll(async () => {
  gateway.addUsers(["ann", "bob"]);
  const image = await desktopImage("everything", { files: { ...TONE_FILE, ...SPY, "/waves.py": WAVES } });
  ({ url } = await gateway.start([image, ...FEATURES.flatMap((name) => ["-e", `${name}=1`])]));
  const browser = await launchChromium();
  page = await logInPage(await openPage(browser, url), url, "ann");
  await reaches(page, "connected");
});

test("sound, notifications and the clipboard", async () => {
  await inBackground(
    "while cat /tone.raw; do :; done | pacat --server=/tmp/pulseaudio.sock --rate=48000 --latency-msec=100",
  );
  await pressInPanel(page, "Unmute");
  await hearsTone(page);
  await pressInPanel(page, "Mute");
  await inDesktop(
    page.url(),
    "pkill pacat; DBUS_SESSION_BUS_ADDRESS=unix:path=/tmp/dbus.base notify-send Done 'All is well'",
  );
  await page.getByText("All is well").waitFor();
  await pressInPanel(page, "Clipboard");
  await page.getByRole("textbox", { name: "Clipboard" }).fill("Grüße");
  await expect.poll(() => inDesktop(page.url(), "xclip -o -selection clipboard")).toBe("Grüße");
});

test("files, both ways", async () => {
  await pressInPanel(page, "Files");
  const buffer = Buffer.alloc(3_000_000, "upload");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Upload files").click()]);
  await chooser.setFiles({ name: "three.bin", mimeType: "text/plain", buffer });
  expect((await downloadBy(page, "three.bin")).bytes.equals(buffer)).toBe(true);
  await button(page, "Close").click();
});

test("a terminal inside reaches no other desktop, and no engine", async () => {
  const { NetworkSettings } = await containerAt((await new Client().logIn(url, "bob")).url).inspect();
  const [{ IPAddress }] = Object.values(NetworkSettings.Networks);
  const screen = await openTerminal(page);
  const request = String.raw`printf 'GET / HTTP/1.0\r\nx-gateway-user: bob\r\nx-gateway-key: %s\r\n\r\n' $WEB_GATEWAY_KEY_HASH`;
  await page.keyboard.type(
    `${request} | nc -w 2 ${IPAddress} 5800 | grep -c '200 OK' | sed s/^/admitted=/; find /run /var/run -type s | wc -l | sed s/^/sockets=/\n`,
  );
  await expect.poll(screen).toMatch(/admitted=0\s+sockets=0/);
  await button(page, "Close").click();
});

test("a guest gets the encoder's pictures by a share link, until it is revoked", async () => {
  await inBackground("exec python3 /waves.py");
  await isPainted(page);
  await pressInPanel(page, "Share");
  await button(page, "Make a link").click();
  const guest = await newPage();
  await guest.goto(await page.getByLabel("The new link").inputValue());
  await isPainted(guest);
  await button(page, "Revoke").click();
  await guest.getByText("This link has ended").waitFor();
  await button(page, "Close").click();
  await inDesktop(page.url(), "pkill python3");
});

test("printing", async () => {
  const base = await buildWithPackages("cups-client", `${repository}:gateway-printing`);
  const own = newGateway();
  own.addUsers(["ann"]);
  const image = await desktopImage("printing", { image: base, app: "echo Hello | lp -t Letter; exec sleep infinity" });
  const replica = await own.start([image, "-e", "WEB_PRINT=1"]);
  const { name, bytes } = await saveJob(await logInPage(await newPage(), replica.url, "ann"));
  expect([name, bytes.toString("latin1", 0, 5)]).toEqual(["Letter.pdf", "%PDF-"]);
});

test("a desktop whose user has replaced its server sees none of the gateway's cookies, and sets none", async () => {
  const server = `
import http.server, json
class Echo(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/odd":
            return self.wfile.write(b"HTTP/1.1 200 OK\\r\\nContent-Length: 1\\r\\nContent-Disposition: \\xe9\\r\\n\\r\\nx")
        if self.path == "/upgrade":
            return self.wfile.write(b"HTTP/1.1 101 So\\r\\nConnection: upgrade\\r\\nUpgrade: other\\r\\n\\r\\n")
        self.send_response(200)
        for cookie in ("__Host-gateway-session=x; Secure; Path=/", "share_a=1; Domain=localhost", "share_b=2"):
            self.send_header("Set-Cookie", cookie)
        self.send_header("Clear-Site-Data", '"cookies"')
        self.end_headers()
        self.wfile.write(json.dumps({"unwatchedSeconds": 0, **self.headers}).encode())
http.server.ThreadingHTTPServer(("", 5800), Echo).serve_forever()`;
  const files = { "/echo.py": server, "/etc/services.d/web/disabled": "1" };
  const own = newGateway();
  own.addUsers(["eve"]);
  const replica = await own.start([await desktopImage("echo", { app: "exec python3 /echo.py", files })]);
  const client = new Client({ headers: { authorization: "Bearer of-a-proxy" } });
  const { text, headers, setCookies, url: desktop } = await client.logIn(replica.url, "eve");
  expect(JSON.parse(text)["x-gateway-user"]).toBe("eve");
  expect(text).not.toMatch(/cookie|Bearer/i);
  expect([setCookies, headers["clear-site-data"]]).toEqual([["share_b=2"], undefined]);

  await client.ask(`${desktop}odd`).catch(() => {});
  expect([(await client.ask(`${desktop}upgrade`)).status, (await client.ask(desktop)).status]).toEqual([502, 200]);
});
