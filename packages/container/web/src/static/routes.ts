import { readFile } from "node:fs/promises";
import { translatorFor } from "@baseimage-gui/http/languages";
import { GENERATED_VNC_PASSWORD_FILE, PAGE_FOLDER, WEB_DATA_FILE, type WebData } from "@baseimage-gui/protocol";
import { canSleep, type Feature, flagsOf } from "@baseimage-gui/settings";
import files from "@fastify/static";
import type { FastifyInstance } from "fastify";
import type { ServerContext } from "../features.ts";
import type { VncLogin } from "../login/vnc-login.ts";
import { sendDocument, sendFresh } from "./documents.ts";
import { iconFile, readManifest } from "./icons.ts";

const FOR_EVER = "private, max-age=31536000, immutable";
const HASHED = /^\/(login\/)?assets\//;

const readWebData = async (): Promise<WebData> => JSON.parse(await readFile(WEB_DATA_FILE, "utf8"));

interface Options extends ServerContext {
  features: Feature[];
  /** The file of the VNC password, if the page asks for that. */
  passwordPath: string | undefined;
  vncLogin: VncLogin | undefined;
}

export async function pageRoutes(app: FastifyInstance, options: Options): Promise<void> {
  const { settings, desktop, clipboard, features, passwordPath, vncLogin } = options;
  const { APP_NAME: name, DARK_MODE: isDark } = settings;
  const notForGuests = Object.fromEntries(
    features.flatMap(({ flag, isForGuests }) => (flag && !isForGuests ? [[flag, false]] : [])),
  );
  // Every file in the image has the same time, so the library's validators would outlive a change.
  await app.register(files, {
    root: PAGE_FOLDER,
    serve: false,
    preCompressed: true,
    etag: false,
    lastModified: false,
    cacheControl: false,
  });

  for (const path of ["/", "/index.html"]) {
    app.get(path, (_, reply) => sendDocument(reply, "index.html", { title: name, name, isDark }));
  }
  app.get("/webdata.json", async (request, reply) => {
    const { visitor } = request;
    const data = { ...flagsOf(features, settings), ...(await readWebData()) };
    data.mostPixels = desktop.mostPixels;
    if (!clipboard.allows("in")) data.clipboardIn = false;
    if (!clipboard.allows("out")) data.clipboardOut = false;
    // Someone whom a proxy has logged in cannot log out here, but the gateway answers that route itself.
    const webAuthSupport = settings.WEB_GATEWAY_KEY_HASH !== null || (data.webAuthSupport && visitor.via !== "proxy");
    const own = visitor.link
      ? { ...notForGuests, webAuthSupport: false, guest: visitor.link.access }
      : { webAuthSupport };
    if (passwordPath) data.vncPassword = passwordPath === GENERATED_VNC_PASSWORD_FILE ? "generated" : "own";
    if (visitor.via === "VNC password") data.isRemembered = true;
    else data.ending = vncLogin?.endingOf(request);
    if (!visitor.mayBeRebound) data.pageToken = app.pageTokens.of(visitor);
    return reply.header("Cache-Control", "no-store").send({ ...data, ...own, sleeps: canSleep(settings) });
  });
  app.get("/site.webmanifest", async (_, reply) =>
    sendFresh(reply, "application/manifest+json", await readManifest(name)),
  );

  for (const path of ["/login/", "/login/index.html"]) {
    app.get(path, (request, reply) =>
      sendDocument(reply, "login/index.html", {
        title: translatorFor(request)("Login - {name}", { name }),
        name,
        isDark,
      }),
    );
  }
  app.get("/login/webdata.json", async () => {
    const { webUniqueVersion, applicationName, darkMode } = await readWebData();
    return { webUniqueVersion, applicationName, darkMode };
  });

  app.get<{ Params: { "*": string } }>("/*", (request, reply) => {
    const path = `/${request.params["*"]}`;
    reply.header("Cache-Control", HASHED.test(path) ? FOR_EVER : "no-cache");
    return reply.sendFile(iconFile(path) ?? path);
  });
  app.addHook("onSend", (_, reply, payload, done) => {
    if (reply.statusCode >= 400) reply.header("Cache-Control", "no-cache");
    done(null, payload);
  });
}
