import { execFileSync } from "node:child_process";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:tls";
import { beforeAll, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { ask, enter, secureUrl, wireOf } from "./clients.ts";
import { bundleOf, EC, makePair } from "./openssl.ts";

const MARKED = ["-addext", "1.3.6.1.4.1.55555.1=ASN1:UTF8String:container-generated"];
let container;

async function handshake(port, options = {}) {
  const socket = connect({ port: container.port(port), host: "127.0.0.1", rejectUnauthorized: false, ...options });
  await once(socket, "secureConnect");
  const { subject, raw } = socket.getPeerCertificate();
  const protocol = socket.getProtocol();
  socket.destroy();
  return { name: subject.CN, protocol, certificate: new X509Certificate(raw) };
}

async function change(files, line) {
  const from = container.log.length;
  await container.put(files);
  await container.waitForLog(line, from);
}

beforeAll(async () => {
  container = await readyContainer({
    env: { SECURE_CONNECTION: 1, SECURE_CONNECTION_CERTS_CHECK_INTERVAL: 1, APP_NAME: "#Café, + 日本" },
    config: { Hostname: "desk" },
  });
});

test("the first start makes a certificate for each port, which a client can be told to trust", async () => {
  for (const [port, name, purpose] of [
    [5800, "web", "web"],
    [5900, "vnc", "VNC"],
  ]) {
    await handshake(port);
    const ca = await container.sh(`cat /config/certs/${name}-fullchain.pem`);
    const { subject, validFrom, validTo, publicKey } = new X509Certificate(ca);
    expect(subject).toBe(
      `C=CA\nO=\\#Café\\, \\+ 日本 Docker Container\nOU=Self-signed certificate for ${purpose} access\nCN=desk`,
    );
    expect([
      (Date.parse(validTo) - Date.parse(validFrom)) / 86_400_000,
      publicKey.asymmetricKeyDetails.modulusLength,
    ]).toEqual([824, 2048]);
    const text = execFileSync("openssl", ["x509", "-text", "-noout"], { input: ca }).toString();
    expect(text).toMatch(/1\.3\.6\.1\.4\.1\.55555\.1: *\n.*container-generated/);
    // The rest of what Apple demands.
    for (const part of ["sha256WithRSA", "TLS Web Server Authentication", "DNS:desk, DNS:localhost"]) {
      expect(text).toContain(part);
    }
    expect(await container.sh(`stat -c '%u %a' /config/certs/${name}-privkey.pem`)).toBe("1000 400");
    for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
      expect((await handshake(port, { ca, rejectUnauthorized: true, maxVersion })).protocol).toBe(maxVersion);
    }
    const old = { minVersion: "TLSv1", maxVersion: "TLSv1.1", ciphers: "DEFAULT:@SECLEVEL=0" };
    await expect(handshake(port, old)).rejects.toThrow();
  }
});

test("plain HTTP is sent to HTTPS, unless that would loop", async () => {
  const plain = (headers) => ask(container.url, "/a?b=c", { headers: { accept: "text/html", ...headers } });
  const { status, headers } = await plain();
  expect([status, headers.location]).toEqual([307, `${secureUrl(container)}a?b=c`]);
  expect((await plain({ "x-forwarded-proto": "https" })).text).toContain("to WEB_TRUSTED_PROXIES");
  await container.sh("healthcheck");
});

test("new certificates reach new connections, while the desktop and its viewers stay", async () => {
  const processes = () => container.sh("pgrep -x 'Xvnc|web|sleep'");
  const before = await processes();
  const viewer = wireOf(connect({ port: container.port(5900), host: "127.0.0.1", rejectUnauthorized: false }));
  expect(await enter(viewer)).toBe("in");

  const root = makePair("root");
  const intermediate = makePair("intermediate", [...EC, "-CA", "root.pem", "-CAkey", "root.key"]);
  const leaf = makePair("leaf", [...EC, "-CA", "intermediate.pem", "-CAkey", "intermediate.key"]);
  const archive = "/etc/letsencrypt/archive";
  await change(
    {
      [`${archive}/privkey1.pem`]: leaf.key,
      [`${archive}/fullchain1.pem`]: leaf.cert + intermediate.cert,
      "/config/certs/web-privkey.pem": { link: `${archive}/privkey1.pem` },
      "/config/certs/web-fullchain.pem": { link: `${archive}/fullchain1.pem` },
    },
    "Web certificates changed.",
  );
  expect((await handshake(5800, { ca: root.cert, rejectUnauthorized: true, servername: "leaf" })).name).toBe("leaf");

  const renewed = makePair("renewed", ["-newkey", "rsa:2048"]);
  await change(
    { [`${archive}/privkey1.pem`]: renewed.key },
    /does not belong to .* The previous certificate stays in use/,
  );
  await change({ [`${archive}/fullchain1.pem`]: renewed.cert.slice(0, 300) }, "web-fullchain.pem is damaged");
  expect((await handshake(5800)).name).toBe("leaf");
  await change({ [`${archive}/fullchain1.pem`]: renewed.cert }, "Web certificates changed.");
  expect((await handshake(5800)).name).toBe("renewed");

  const combined = `\uFEFF${leaf.key}${leaf.cert}`.replaceAll("\n", "\r\n");
  await change({ "/config/certs/vnc-server.pem": combined }, "VNC certificates changed.");
  expect((await handshake(5900)).name).toBe("leaf");
  expect(await container.sh("cd /config/certs; ls vnc-*; cat vnc-fullchain.pem")).toBe(
    `vnc-fullchain.pem\nvnc-privkey.pem\nvnc-server.pem.converted\n${leaf.cert.trim()}`,
  );

  expect([await processes(), viewer.socket.destroyed]).toEqual([before, false]);
  viewer.socket.destroy();
});

test("DER is read, and PKCS #12 and a pipe are named while the old pair stays", async () => {
  const { key, cert } = makePair("binary");
  const files = {
    "/config/certs/web-privkey.pem": createPrivateKey(key).export({ type: "pkcs8", format: "der" }),
    "/config/certs/web-fullchain.pem": new X509Certificate(cert).raw,
  };
  await change(files, "Web certificates changed.");
  await change({ "/config/certs/web-fullchain.pem": bundleOf("binary") }, /PKCS #12 format.*openssl pkcs12/);
  await container.sh("cd /config/certs; mkfifo pipe; mv pipe web-fullchain.pem");
  await container.waitForLog(/web-fullchain.pem cannot be read.*It is a pipe/);
  expect((await handshake(5800)).name).toBe("binary");
});

test("a generated certificate that lost its key is made anew, and a user's is not", async () => {
  const restart = async () => {
    await container.stop();
    return container.start();
  };
  await container.sh("rm /config/certs/*");
  await (await restart()).ready();
  await handshake(5800);
  await container.sh("rm /config/certs/web-privkey.pem");
  await (await restart()).ready();
  await handshake(5800);
  await container.sh("mv /config/certs/web-privkey.pem /config/key");

  await container.put({ "/config/certs/web-fullchain.pem": makePair("own").cert });
  expect(await (await restart()).exited()).toBe(1);
  expect(container.log).toContain("web-privkey.pem is missing");
});

test("a combined file does not destroy the user's own pair", async () => {
  const [own, combined] = [makePair("own"), makePair("combined")];
  const files = {
    "/config/certs/vnc-privkey.pem": own.key,
    "/config/certs/vnc-fullchain.pem": own.cert,
    "/config/certs/vnc-server.pem": combined.key + combined.cert,
  };
  const other = await readyContainer({ env: { SECURE_CONNECTION: 1 }, files });
  await other.until("test -e /config/certs/vnc-server.pem.converted");
  expect(await other.sh("cat /config/certs/vnc-*.replaced")).toBe((own.cert + own.key).trim());
});

test("a web certificate that was generated for ten years is renewed with its key, and VNC's stays", async () => {
  const { key, cert } = makePair("earlier", ["-newkey", "rsa:2048", "-days", "3650", ...MARKED]);
  const owned = (content) => ({ content, uid: 1000 });
  const pairOf = (name) => ({
    [`/config/certs/${name}-privkey.pem`]: owned(key),
    [`/config/certs/${name}-fullchain.pem`]: owned(cert),
  });
  const other = await readyContainer({ env: { SECURE_CONNECTION: 1 }, files: { ...pairOf("web"), ...pairOf("vnc") } });
  const [web, vnc] = await Promise.all([5800, 5900].map((port) => handshake(port, { port: other.port(port) })));
  const { validFrom, validTo } = web.certificate;
  expect([(Date.parse(validTo) - Date.parse(validFrom)) / 86_400_000, vnc.name]).toEqual([824, "earlier"]);
  expect(await other.sh("cd /config/certs; cat web-fullchain.pem web-privkey.pem vnc-fullchain.pem")).toBe(
    `${web.certificate}${key}${cert}`.trim(),
  );
  await other.waitForLog("Renewed the self-signed certificate for web access.");
});
