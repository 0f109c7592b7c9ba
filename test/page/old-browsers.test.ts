import { transformSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { LOGIN } from "../access/clients.ts";
import { readyContainer } from "../support/container.ts";
import { expectAccessible, visit } from "./pages.ts";

const TOO_OLD = /^This browser is too old.*Chrome or Edge 110, Firefox 125, or Safari 16\.4\.$/;
const without = (name) => (page) => page.addInitScript(`delete ${name}`);

describe.each([
  ["the main page", {}],
  ["the login page", { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 }],
])("%s", (_, env) => {
  let container;
  beforeAll(async () => {
    container = await readyContainer({ env });
    return () => container.remove();
  });

  test.each(["Intl.Segmenter", "HTMLScriptElement.prototype.noModule", "Array.prototype.toReversed", "window.CSS"])(
    "tells a browser without %s that it is too old, and nothing else",
    async (name) => {
      const page = await visit(container.url, { prepare: without(name) });
      expect(await page.locator("body").textContent()).toMatch(TOO_OLD);
      expect(await page.locator("script[type=module]").count()).toBe(0);
    },
  );

  test("tells a browser that cannot parse its script", async () => {
    const prepare = async (page) => {
      page.removeAllListeners("pageerror");
      await page.route("**/assets/main-*.js", (route) =>
        route.fulfill({ contentType: "text/javascript", body: "a |> b" }),
      );
    };
    const page = await visit(container.url, { prepare });
    await page.getByText("too old").waitFor();
    await expectAccessible(page, "too-old");
  });

  test("says so in the browser's language, or in the one that the address names", async () => {
    for (const [end, words] of [
      ["", "zu alt"],
      ["?lang=ru", "слишком старый"],
    ]) {
      const page = await visit(container.url + end, { locale: "de-CH", prepare: without("Intl.Segmenter") });
      expect(await page.getByRole("main").textContent()).toContain(words);
      expect(await page.getByRole("main").textContent()).not.toContain("Update it");
    }
  });

  test("says so by a script that needs no newer syntax than Internet Explorer 11 has", async () => {
    const page = await visit(container.url, { prepare: without("Intl.Segmenter") });
    const script = await (await fetch(await page.locator("script[data-module]").evaluate(({ src }) => src))).text();
    // esbuild throws at what it cannot write in ES5, and rewrites the rest.
    const options = { minifyWhitespace: true, supported: { "const-and-let": true } };
    expect(transformSync(script, { ...options, target: "es5" }).code).toBe(transformSync(script, options).code);
  });

  test("says that it needs JavaScript where that is off", async () => {
    const page = await visit(container.url, { javaScriptEnabled: false });
    await expect.poll(() => page.locator(".card").isVisible()).toBe(true);
    expect(await page.locator(".card").textContent()).toContain("needs JavaScript");
  });
});
