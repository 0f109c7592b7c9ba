import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { PNG } from "pngjs";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ACCOUNT, ask, LOGIN, logIn } from "../access/clients.ts";
import { connect, expectAccessible, PHONE, reaches, visit } from "../page/pages.ts";
import { readyContainer, startContainer } from "../support/container.ts";
import { buildOffice, readPdf, saveJob, startOffice } from "./printing-office.ts";

const [A4, LETTER] = [
  [595, 842],
  [612, 792],
];
const FIVE_PAGES = "one\ftwo\fthree\ffour\ffive\n";
let image;

beforeAll(async () => {
  image = await buildOffice();
});

const FADING = "-alpha set -channel A -fx '0.5+i/w/2' +channel";

describe("the commands of CUPS", () => {
  let office;
  const lp = async (options, input) => expect(await office.run(`lp ${options}`, input)).toMatchObject({ code: 0 });
  const printed = async (page, options, input) => {
    await lp(options, input);
    return readPdf(office, (await saveJob(page)).bytes);
  };

  beforeAll(async () => {
    office = await startOffice(image);
  });

  test("lpstat and lpoptions describe one default printer", async () => {
    const { stdout, stderr, code } = await office.run("lpstat -d && lpstat -p && lpstat -t && lpoptions -l && lpq");
    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^system default destination: Browser\nprinter Browser is idle/);
    expect(stdout).toContain("Browser accepting requests");
    expect(stdout).toContain("*A4 Letter");
    expect((await office.run("lp -d Other", "text")).code).toBe(1);
    expect(await office.sh("lpstat -h /tmp/.print.sock -d")).toContain("Browser");
  });

  test("a job waits for a page, and can be canceled meanwhile", async () => {
    await lp("-t Canceled", "no");
    await lp("-t 'Tax/2026 <b>ü</b>'", "yes");
    const ids = (await office.run("lpstat -o")).stdout.match(/^Browser-\d+/gm);
    expect(ids).toHaveLength(2);
    expect((await office.run(`cancel ${ids[0]}`)).code).toBe(0);
    const page = await connect(office.url, PHONE);
    await page.getByRole("button", { name: "Save as PDF" }).waitFor();
    expect(await page.locator(".print-job strong").allInnerTexts()).toEqual(["Tax/2026 <b>ü</b>"]);
    await expectAccessible(page, "print-job");
    const { name, bytes } = await saveJob(page);
    expect(name).toMatch(/^Tax.2026 .b.ü..b.\.pdf$/);
    expect(await readPdf(office, bytes)).toEqual({ size: A4, pages: ["yes"] });
    await expect.poll(async () => (await office.run("lpstat -o")).stdout).toBe("");
    expect((await office.run("lpstat -W completed")).stdout).toContain(ids[1]);
  });

  test("a large PDF arrives unchanged in every open page", async () => {
    const pages = [await connect(office.url), await connect(office.url)];
    const pdf = Buffer.concat([Buffer.from("%PDF-1.7\n"), randomBytes(20e6)]);
    expect((await office.run("cat >large.pdf; lpr large.pdf", pdf)).code).toBe(0);
    for (const page of pages) {
      const { name, bytes } = await saveJob(page);
      expect([name, bytes.equals(pdf)]).toEqual(["large.pdf", true]);
    }
  });

  test("text and pictures become a PDF, and several files become one", async () => {
    const page = await connect(office.url);
    const lines = Array.from({ length: 100 }, (_, index) => `Grüße ${index} €`);
    const long = await printed(page, "-o media=Letter", lines.join("\n"));
    expect(long).toEqual({ size: LETTER, pages: [lines.slice(0, 60).join(" "), lines.slice(60).join(" ")] });

    await office.run("echo 'Ελλάδα привет' >a.txt; cat >b.png", PNG.sync.write(new PNG({ width: 30, height: 20 })));
    await office.run("pdftoppm -jpeg -r 20 -singlefile read.pdf c");
    const joined = await printed(page, "-o landscape a.txt b.png c.jpg read.pdf");
    expect(joined).toEqual({ size: A4.toReversed(), pages: ["Ελλάδα привет", "", "", ...long.pages] });
    const { stdout } = await office.run("pdfimages -list read.pdf");
    expect(stdout.match(/\d+(?= +\d+ image )/g)).toEqual(["2", "3"]);
  });

  test.for([
    "PNG24:-",
    "PNG48:-",
    "PNG8:-",
    "-interlace PNG PNG24:-",
    "-type Bilevel png:-",
    "-transparent white PNG24:-",
    `${FADING} PNG32:-`,
    `${FADING} PNG64:-`,
    `${FADING} -type GrayscaleAlpha png:-`,
  ])("a picture that ImageMagick has saved by %s keeps its pixels", async (format) => {
    const magick = (words, input) => execFileSync("sh", ["-c", `convert ${words}`], { input });
    const png = magick(`rose: ${format}`);
    await printed(await connect(office.url), "", png);
    const { bytes } = await office.run("rm -f picture-*; pdfimages read.pdf picture && cat picture-000.*");
    const [given, shown] = [png, bytes].map((each) => magick("- -alpha off -depth 8 rgb:-", each));
    expect([shown.length, given.filter((value, at) => Math.abs(value - shown[at]) > 1).length]).toEqual([
      70 * 46 * 3,
      0,
    ]);
  });

  test("the options that dialogs leave to the server are applied", async () => {
    const page = await connect(office.url);
    await printed(page, "", FIVE_PAGES);
    const chosen = await printed(page, "-P 2-5 -o page-set=odd -o outputorder=reverse -n 2 read.pdf");
    expect(chosen.pages).toEqual(["five", "three", "five", "three"]);
    const shared = await printed(page, "-o number-up=2", FIVE_PAGES);
    expect(shared).toEqual({ size: A4.toReversed(), pages: ["one two", "three four", "five"] });
  });

  test("what cannot be printed is refused, to the program, the viewer and the log", async () => {
    const page = await connect(office.url);
    for (const [command, reason, shown] of [
      ["echo '%!PS-Adobe-3.0' | lp", "is PostScript", "takes only PDF, JPEG, PNG and plain text"],
      ["lp /bin/ls", "not PDF, JPEG, PNG or text", "takes only PDF"],
      ["head -c 70000000 /dev/zero | lp", "larger than 64 MiB", "the job is too large"],
      ["echo one | lp -P 7", "None of the document's 1 pages", "none of the chosen pages"],
      ["echo '%PDF-1.7 cut' | lp -n 2", "damaged or encrypted", "log says why"],
      ["echo 你好世界 | lp", "lacks '你好世界'", "log says why"],
    ]) {
      const { code, stderr } = await office.run(command);
      expect([code, stderr]).toEqual([1, expect.stringContaining(reason)]);
      await page.getByText(shown).waitFor();
    }
    await office.waitForLog("A print job was refused. The document is PostScript");
    expect((await office.run("lpstat -o")).stdout).toBe("");
  });
});

const proxyConfiguration = (address) => `
  daemon off; error_log stderr notice; events {}
  http {
    access_log off;
    server {
      listen 80;
      location /apps/one/ {
        proxy_pass http://${address}:5800/;
        proxy_http_version 1.1;
        proxy_set_header Upgrade $http_upgrade;
        proxy_set_header Connection $http_connection;
      }
    }
  }`;

test("locked down and behind a sub-path proxy, only those who may control the screen get a job", async () => {
  const office = await startOffice(image, {
    user: "4321:4321",
    env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, WEB_PRINT_PAPER: "letter" },
    host: {
      ReadonlyRootfs: true,
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges"],
      Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" },
    },
  });
  const { IPAddress } = (await office.handle.inspect()).NetworkSettings.Networks.bridge;
  const proxy = await startContainer({
    ports: [80],
    command: ["nginx", "-e", "stderr", "-c", "/proxy.conf"],
    files: { "/proxy.conf": proxyConfiguration(IPAddress) },
  });
  await proxy.waitForLog("start worker process");
  const url = `http://127.0.0.1:${proxy.port(80)}/apps/one/`;
  const headers = { cookie: (await logIn(office.url)).cookie, "content-type": "application/json" };
  const invite = async (access) => {
    const body = JSON.stringify({ access, seconds: 600 });
    return url + JSON.parse((await ask(office.url, "/sharing/links", { method: "POST", headers, body })).text).path;
  };

  const overheard = [];
  const listenIn = (page) =>
    page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => overheard.push(String(payload))));
  const watcher = await connect(await invite("view"), { prepare: listenIn });
  const owner = await visit(url);
  await owner.getByLabel("Username").fill("ada");
  await owner.getByLabel("Password").fill(ACCOUNT.WEB_AUTHENTICATION_PASSWORD);
  await owner.keyboard.press("Enter");
  await office.run("lp", "first");
  expect(await readPdf(office, (await saveJob(owner)).bytes)).toEqual({ size: LETTER, pages: ["first"] });

  const helper = await connect(await invite("control"));
  await office.run("lp", "second");
  expect((await readPdf(office, (await saveJob(helper)).bytes)).pages).toEqual(["second"]);
  expect(await watcher.locator(".print-job").count()).toBe(0);
  expect(overheard.join()).toContain("RFB 003.008");
  expect(overheard.join()).not.toMatch(/printJob|%PDF/);
  expect((await office.exec("lpstat -h /tmp/.print.sock -p", { user: "1234" })).stdout).toBe("");
});

test("a page gets a job only after the VNC password", async () => {
  const office = await startOffice(image, { env: { VNC_PASSWORD: "secret" } });
  const page = await visit(office.url);
  await reaches(page, "password");
  await office.run("lp", "guarded");
  await page.getByLabel("Password").fill("wrong");
  await page.keyboard.press("Enter");
  await page.getByText("Incorrect password.").waitFor();
  expect((await office.run("lpstat -o")).stdout).toContain("Browser-1");
  expect(await page.locator(".print-job").count()).toBe(0);
  await page.getByLabel("Password").fill("secret");
  await page.keyboard.press("Enter");
  expect((await readPdf(office, (await saveJob(page)).bytes)).pages).toEqual(["guarded"]);
});

test("the operator's own CUPS_SERVER stays", async () => {
  const office = await startOffice(image, { env: { CUPS_SERVER: "/tmp/own.sock" } });
  expect((await office.run("printenv CUPS_SERVER")).stdout).toBe("/tmp/own.sock\n");
});

test("while printing is off, there is no socket and no variable", async () => {
  const container = await readyContainer({ app: 'echo "server=[$CUPS_SERVER]"; exec sleep infinity' });
  onTestFinished(() => container.remove());
  await container.waitForLog("server=[]");
  await connect(container.url);
  expect((await container.exec("test -e /tmp/.print.sock")).code).toBe(1);
});
