import { expect, onTestFinished, test } from "vitest";
import { ACCOUNT, LOGIN } from "../access/clients.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { startWebKit } from "./webkit.ts";

/** Runs in the page: whether Mousepad's white paper fills the far corner of the screen. */
function showsPaper() {
  const canvas = document.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(canvas.width - 60, canvas.height - 60, 1, 1);
  return canvas.width === innerWidth && data.every((value) => value > 250);
}

test.each([
  [
    "the generated password",
    CLOSED,
    async (browser, { password }) => {
      await browser.clickOn("input[type=password]");
      await browser.type(`${password}\n`);
    },
  ],
  [
    "a web login",
    { ...CLOSED, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
    async (browser) => {
      await browser.clickOn("input[name=username]");
      await browser.type(ACCOUNT.WEB_AUTHENTICATION_USERNAME);
      await browser.clickOn("input[type=password]");
      await browser.type(`${ACCOUNT.WEB_AUTHENTICATION_PASSWORD}\n`);
    },
  ],
])(
  "in WebKit at http://localhost, %s leads to the application, which saves what is typed",
  async (name, env, logIn) => {
    const [container, browser] = await Promise.all([
      readyContainer({
        app: "echo first >/tmp/letter; exec mousepad /tmp/letter",
        env: { ...env, APP_NAME: "Mousepad", LANG: "C.UTF-8", WEB_PRINT: 1 },
      }),
      startWebKit(),
    ]);
    onTestFinished(() => Promise.all([browser.close(), container.remove()]));
    await browser.visit(`http://localhost:${container.port(5800)}/`);
    await browser.waitFor("input[type=password]");
    await browser.keepPicture(`webkit asks for ${name}`);
    await logIn(browser, container);
    await browser.waitFor("[data-status=connected]");
    await container.until("xdotool getactivewindow getwindowname | grep letter");
    await expect.poll(() => browser.evaluate(showsPaper)).toBe(true);

    // The cursor starts before the first line, and the click puts it after the last.
    await browser.clickAt(700, 400);
    await browser.type("Typed in WebKit: 1 + 1 = 2!\nok");
    await browser.pressWithControl("s");
    await expect.poll(() => container.sh("cat /tmp/letter")).toBe("first\nTyped in WebKit: 1 + 1 = 2!\nok");

    // After a reload, the session holds, also for the features, and what waited for the user is still there.
    await container.sh("xdg-open https://example.org/ && lp -h /tmp/.print.sock /tmp/letter", { user: "app" });
    await browser.waitFor(".print-job .button");
    await browser.reload();
    await browser.waitFor(".print-job .button");
    await browser.waitFor("[aria-label=Links] .button");
    await expect.poll(() => browser.evaluate(showsPaper)).toBe(true);
    await browser.keepPicture(`webkit after ${name}`);
  },
);
