import { expect, test } from "vitest";
import { readyContainer, runContainer, script } from "../support/container.ts";
import { images } from "../support/images.ts";
import { button, connect, expectAccessible, openPanel } from "./pages.ts";

const ADVICE = "/opt/noVNC/custom/";

test("an image's scripts and style sheets join the page, below a sub-path and locked down", async () => {
  const container = await readyContainer({
    app: `exec xterm -T starting -e sh -c 'stty -icanon; printf "\\033]2;ready\\007"; cat >/tmp/typed'`,
    env: { WEB_BASE_PATH: "/desk" },
    user: "4321:4322",
    host: { ReadonlyRootfs: true, Tmpfs: { "/tmp": "", "/run": "" }, CapDrop: ["ALL"] },
    files: {
      "/opt/noVNC/custom/10-broken.js": "this is no script",
      '/opt/noVNC/custom/20 "grüß" #1.JS': `\ufeffdesktop.addButton({ label: "<Greet>", icon: "favicon.ico", onClick() {\r
        desktop.type("hi");\r
        desktop.press(0xffe1, 0x41);\r
      } });\r
      desktop.onConnection((isConnected) => { document.body.dataset.connected = isConnected; });`,
      "/opt/noVNC/custom/look.css": ".tool { letter-spacing: 1px; }",
      "/opt/noVNC/custom/closed.css": { content: "", mode: 0o600 },
    },
  });
  expect(container.log).toContain("/opt/noVNC/custom/closed.css cannot be read");
  await container.until('[ "$(xdotool getactivewindow getwindowname)" = ready ]');
  const page = await connect(`${container.url}desk/`);
  await page.getByText("The script 10-broken.js failed.").waitFor();
  await page.locator("body[data-connected=true]").waitFor({ state: "attached" });
  await openPanel(page);
  expect(await button(page, "<Greet>").evaluate((tool) => getComputedStyle(tool).letterSpacing)).toBe("1px");
  await expectAccessible(page, "custom");
  await button(page, "<Greet>").click();
  await expect.poll(() => container.sh("cat /tmp/typed")).toBe("hiA");
});

test.concurrent.each([
  ["index.html", `echo '<div id="noVNC_container"></div><script src="app/ui.js"></script>' >index.html`],
  ["app/ui.js", "sed -i 's/UI.connect()/UI.mine()/' app/ui.js"],
  ["app/styles/base.css", "echo '#noVNC_control_bar { display: none }' >>app/styles/base.css"],
  ["app/locale/de.json", "mkdir app/locale; echo {} >app/locale/de.json"],
])("a change to noVNC's %s stops the start", async (file, change) => {
  const files = { "/etc/cont-init.d/99-page.sh": script(`cd /opt/noVNC; ${change}`) };
  const { code, log } = await runContainer({ image: images.gui, files });
  expect([code, log]).toEqual([1, expect.stringContaining(`ERROR: /opt/noVNC/${file} `)]);
  expect(log).toContain(ADVICE);
});

test.concurrent("an image's own files and edits start, with a warning for a script that browsers would refuse", async () => {
  const change = `echo 1 >app/mine.js; sed -i 's|</head>|<script src="app/mine.js"></script><script>1</script>&|' index.html`;
  const files = { "/etc/cont-init.d/99-page.sh": script(`cd /opt/noVNC; ${change}`) };
  const container = await readyContainer({ image: images.gui, files });
  expect(container.log).toContain("has a script that is written into it");

  for (const file of ["app/ui.js", "index.html", "vnc.html"]) {
    const patch = `sed-patch s/noVNC_status/x/ /opt/noVNC/${file}`;
    expect(await container.exec(patch)).toMatchObject({ code: 1, stderr: expect.stringContaining(ADVICE) });
  }
});
