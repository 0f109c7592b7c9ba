// What to press in each application. `Desk.does` explains the steps, and applications.slow.ts has the checks.
import { expect } from "vitest";

export const TEXT = "Grüße, café, Ελλάδα, привет, 5 €";
const NAME = "Grüße привет";
const INTO_THE_TEXT = [640, 400];

/** Answers the save dialog that `steps` open, and waits for a file of that name which holds `content`. */
async function save(desk, options) {
  const { steps = ["Control+s"], clear = ["Control+a"], ending = ".txt", confirm = "Enter", content = TEXT } = options;
  await desk.does(...steps);
  await desk.faces({ isMain: false, title: expect.stringMatching(/save|browser/i) });
  await desk.does(...clear);
  await desk.types(`${NAME}${ending}`);
  await desk.screenshot("saving");
  await desk.does(confirm);
  await expect.poll(() => desk.saved(`${NAME}${ending}`)).toContain(content);
}

export const typeAndSave =
  ({ text = TEXT, ...options } = {}) =>
  async (desk) => {
    await desk.does(INTO_THE_TEXT);
    await desk.types(text);
    await save(desk, options);
  };

async function savePage(desk) {
  await desk.does("Control+l");
  await desk.types(`data:text/html,<meta charset=utf-8><title>Letter</title><h1>${TEXT}</h1>\n`);
  await desk.faces({ isMain: true, title: expect.stringContaining("Letter") });
  await save(desk, { ending: ".html", confirm: "Alt+s" });
}

async function savePicture(desk) {
  await desk.does("F2", [670, 302], "Home");
  await desk.types("café-");
  await desk.screenshot("saving");
  await desk.does("Enter");
  await expect.poll(() => desk.saved("café-NO_NAME.GIF")).toMatch(/^GIF8/);
}

/** Closes a window that the application shows at its first start. */
const dismiss = (title, step) => async (desk) => {
  await desk.faces({ isMain: false, title: expect.stringMatching(title) });
  await desk.screenshot("welcome");
  await desk.does(step);
};

const USUAL = {
  menu: ["Alt+f"],
  closeMenu: ["Escape"],
  dialog: ["Control+o"],
  hasDialogWindows: true,
  write: typeAndSave(),
  canFill: true,
  /** Ours, in the log, from the start to the stop. */
  warnings: [],
  hasDarkMode: true,
  /** Text is black too. */
  mostBlack: 0.03,
};

export const APPLICATIONS = [
  { name: "mousepad", title: /Mousepad/ },
  { name: "gnome-text-editor", title: /Text Editor/, menu: ["F10"] },
  // The first Escape leaves the keyboard in the menu bar.
  { name: "juffed", title: /JuffEd/, closeMenu: ["Escape", "Escape"] },
  { name: "featherpad", title: /Untitled/ },
  {
    name: "jedit",
    title: /jEdit - /,
    // On a busy machine, Java keeps the size that this window had before it got its frame.
    welcome: dismiss(/jEdit Help/, [-15, -14]),
    menu: [[15, 10]],
    hasDarkMode: false,
  },
  {
    name: "idle",
    title: /IDLE Shell/,
    write: typeAndSave({ text: `"${TEXT}"\n`, clear: [] }),
    hasDarkMode: false,
  },
  {
    name: "grafx2",
    title: /GrafX2/,
    welcome: async (desk) => {
      await desk.faces({ isMain: true, ...desk.page.viewportSize() });
      await expect.poll(async () => (await desk.shares()).black, { message: "its greeting" }).toBeLessThan(0.5);
      await desk.does("Escape");
      await expect.poll(async () => (await desk.shares()).black, { message: "its canvas" }).toBeGreaterThan(0.5);
    },
    menu: ["e"],
    dialog: ["F3"],
    hasDialogWindows: false,
    write: savePicture,
    // It does not end on SIGTERM.
    warnings: [expect.stringContaining("did not exit within")],
    hasDarkMode: false,
    mostBlack: 0.92,
  },
  {
    name: "tigervnc-viewer",
    title: /Connection details/,
    // Its only menus are in the file dialog.
    menu: [
      [195, 63],
      [360, 22],
    ],
    closeMenu: ["Escape", "Escape"],
    dialog: [[66, 63]],
    async write(desk) {
      await desk.does([250, 28]);
      await desk.types("café");
      await save(desk, { steps: [[320, 63]], clear: [], ending: ".tigervnc", content: "ServerName=café" });
    },
    canFill: false,
    hasDarkMode: false,
    mostBlack: 0.96,
  },
  { name: "firefox-esr", title: /Firefox/, menu: [[1258, 64]], write: savePage },
  { name: "chromium", title: /Chromium/, write: savePage },
  {
    name: "vlc",
    title: /VLC media player/,
    welcome: dismiss(/Privacy/, [354, 320]),
    menu: ["Alt+m"],
    write: (desk) => save(desk, { steps: ["Control+y"], ending: ".xspf", content: "<playlist" }),
    mostBlack: 0.92,
  },
  {
    name: "libreoffice-writer",
    title: /LibreOffice Writer/,
    welcome: dismiss(/Welcome/, "Escape"),
    write: typeAndSave({ ending: ".fodt" }),
  },
].map((application) => ({ ...USUAL, ...application }));
