import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.unstubAllGlobals());

/** What a page that has loaded with `data` makes of this status later on. */
async function answerTo(status, data) {
  const responses = [Response.json({ webUniqueVersion: "1", ...data }), new Response("", { status })];
  vi.stubGlobal("document", { title: "Editor" });
  vi.stubGlobal("fetch", async () => responses.shift());
  vi.resetModules();
  const { refreshWebData } = await import("./web-data.ts");
  await refreshWebData();
  return refreshWebData();
}

test("the first request leaves while the page's code still loads, and is not made twice", async () => {
  vi.stubGlobal("document", { title: "Editor" });
  vi.stubGlobal(
    "fetch",
    vi.fn(async () => Response.json({ webUniqueVersion: "1" })),
  );
  vi.resetModules();
  const { refreshWebData } = await import("./web-data.ts");
  expect(fetch).toHaveBeenCalledOnce();
  expect(await refreshWebData()).toBe("ok");
  expect(fetch).toHaveBeenCalledOnce();
});

test("a guest who is refused has lost the link", async () => {
  expect(await answerTo(403, { guest: "view" })).toEqual({ ending: undefined });
});

test("other failures are waited out", async () => {
  expect(await answerTo(502, { guest: "view" })).toBe("unreachable");
  expect(await answerTo(403, {})).toBe("unreachable");
});
