// A fake stands in for the registries that hand out tokens. test/builder/registry.builds.ts uses a real one.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { parseReference } from "../engine/reference.ts";
import { Registry } from "./registry.ts";

async function registryFor(login, allowPlain = true) {
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const { authorization } = request.headers;
    if (url.pathname === "/token") {
      const fields = request.method === "POST" ? new URLSearchParams(await text(request)) : url.searchParams;
      const isKnown = authorization === `Basic ${btoa("me:right")}` || fields.get("refresh_token") === "right";
      const token = `${fields.get("service")} ${fields.get("scope")}`;
      response.writeHead(isKnown ? 200 : 401).end(JSON.stringify({ access_token: token }));
    } else if (authorization === "Bearer fake repository:me/app:pull,push") response.end(url.pathname);
    else response.writeHead(401, { "www-authenticate": `Bearer realm="${url.origin}/token",service="fake"` }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${server.address().port}`;
  vi.stubEnv("DOCKER_CONFIG", folderWith({ "config.json": JSON.stringify({ auths: { [host]: login } }) }));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    server.close().closeAllConnections();
  });
  return new Registry(parseReference(`${host}/me/app`), allowPlain, undefined);
}

test.each([{ auth: btoa("me:right") }, { identitytoken: "right" }])("%j is exchanged for a token", async (login) => {
  const response = await (await registryFor(login)).request("manifests/1", {});
  expect(await response.text()).toBe("/v2/me/app/manifests/1");
});

test("a wrong password is reported as a refused login", async () => {
  const registry = await registryFor({ auth: btoa("me:wrong") });
  await expect(registry.request("manifests/1", {})).rejects.toThrow("the login was refused with status 401");
});

test("it does not fall back to plain HTTP unless that is allowed", async () => {
  const registry = await registryFor({ auth: btoa("me:right") }, false);
  await expect(registry.request("manifests/1", {})).rejects.toThrow(/SSL/);
});
