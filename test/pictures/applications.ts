// Real applications, each with something long to scroll.
import { readFileSync } from "node:fs";
import { repository } from "../support/images.ts";

export const SCROLLING_IMAGE = `${repository}:scrolling`;
export const SCROLLING_PACKAGES = `chromium featherpad firefox-esr fonts-dejavu-core fonts-liberation gnome-text-editor
  libreoffice-calc libreoffice-gtk3 libreoffice-writer mousepad procps python3 x11-utils xdotool xfce4-terminal xterm`;

const WORDS = readFileSync("docs/architecture.md", "utf8").match(/[A-Za-z]+[,.]?/g);
/** No two lines are alike. */
const words = (seed, count) =>
  Array.from({ length: count }, (_, at) => WORDS[(seed * 37 + at * (1 + (seed % 5))) % WORDS.length]);
const lines = (count, length, first = 0) =>
  Array.from({ length: count }, (_, at) => words(first + at, length).join(" "));

const article = (title, first) => `<!doctype html><title>${title}</title><style>
body { margin: 70px 0 0 260px; font: 16px/1.5 sans-serif; min-width: 1500px }
header { position: fixed; inset: 0 0 auto; height: 56px; background: #245; color: white; font-size: 30px }
nav { position: fixed; inset: 56px auto 0 0; width: 235px; background: #eef; overflow: hidden }
</style><header>${title}</header><nav>${lines(60, 3).join("<br>")}</nav><p>${lines(1200, 90, first).join("<p>")}`;

const OFFICE_SETTINGS = `<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc"><prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Misc"><prop oor:name="FirstRun"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion"><value>99.0</value></prop></item>
</oor:items>`;

const FIREFOX_SETTINGS = Object.entries({
  "datareporting.policy.dataSubmissionEnabled": false,
  "browser.aboutwelcome.enabled": false,
  "browser.startup.homepage_override.mstone": "ignore",
  "termsofuse.bypassNotification": true,
}).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`);

export const DOCUMENTS = {
  "/one.html": article("First article", 0),
  "/two.html": article("Second article", 5000),
  "/long.txt": lines(4000, 32).join("\n"),
  "/table.csv": lines(3000, 60)
    .map((line) => line.replaceAll(",", "").replaceAll(" ", ","))
    .join("\n"),
  "/office.xcu": OFFICE_SETTINGS,
  "/user.js": FIREFOX_SETTINGS.join("\n"),
};

const office = (rest) =>
  `mkdir -p /tmp/office/user; cp /office.xcu /tmp/office/user/registrymodifications.xcu; cp /long.txt /table.csv /tmp
  exec soffice -env:UserInstallation=file:///tmp/office --nologo ${rest}`;
const PRINT = "cat /long.txt; exec cat";

/** `title` is that of the window once the document shows. A terminal begins at its text's end. */
export const APPLICATIONS = {
  Firefox: {
    app: "mkdir /tmp/profile; cp /user.js /tmp/profile; exec firefox-esr --profile /tmp/profile /one.html /two.html",
    title: "article",
  },
  Chromium: {
    app: "exec chromium --no-sandbox --test-type --no-first-run --disable-dev-shm-usage --host-resolver-rules='MAP * ~NOTFOUND' /one.html /two.html",
    title: "article",
  },
  Writer: { app: office("--writer /tmp/long.txt"), title: "long.txt.*Writer" },
  Calc: { app: office("--infilter=CSV:44,34,76 /tmp/table.csv"), title: "table.csv.*Calc" },
  "GTK 3": { app: "exec mousepad /long.txt", title: "long.txt" },
  "GTK 4": { app: "exec gnome-text-editor /long.txt", title: "long.txt" },
  Qt: { app: "exec featherpad /long.txt", title: "long.txt" },
  xterm: { app: `exec xterm -T Long -sb -sl 5000 -e sh -c '${PRINT}'`, title: "Long", isAtEnd: true },
  VTE: { app: `exec xfce4-terminal -T Long -x sh -c '${PRINT}'`, title: "Long", isAtEnd: true },
};
