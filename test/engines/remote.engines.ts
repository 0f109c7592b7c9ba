// An engine over SSH and TLS, on loopback. Each case is also put to the `docker` command, which has to agree.
import { once } from "node:events";
import { createWriteStream, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createServer } from "node:tls";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { COMMAND, command, debian13, json, start, succeed } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { engine } from "../support/images.ts";
import { freePort, inRoot, makeRoot, serve, startDocker } from "./servers.ts";

const UNSET = { DOCKER_HOST: "", DOCKER_CONTEXT: "", DOCKER_TLS: "", DOCKER_TLS_VERIFY: "", DOCKER_CERT_PATH: "" };
const ports = {};
let keys;
let socket;

const MAKE_KEYS = `set -e
for name in host user stranger; do ssh-keygen -q -t ed25519 -N '' -f $name; done
make() { name=$1; shift; openssl req -x509 -newkey ed25519 -nodes -subj /CN=$name -keyout $name.key -out $name.pem "$@"; }
make ca
make other-ca
signed="-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:false"
make server $signed -addext subjectAltName=IP:127.0.0.1
make client $signed -addext extendedKeyUsage=clientAuth
chmod 755 .`;

const key = (name) => readFileSync(join(keys, name), "utf8");
const docker = (variables, ...args) =>
  start(
    ...inRoot("env", ...Object.entries({ ...UNSET, ...variables }).map((entry) => entry.join("=")), "docker", ...args),
  ).ended;

/** What `doctor` says of the engine, once `docker` has been seen to reach it or not in the same way. */
async function reach(variables) {
  const { stdout } = await command(["doctor", "--json"], { env: { ...UNSET, ...variables } });
  const finding = JSON.parse(stdout).findings.find(({ name }) => name === "engine");
  const theirs = await docker(variables, "version");
  expect(finding.status === "ok", `${finding.detail}\n${theirs.stderr}`).toBe(theirs.status === 0);
  return `${finding.detail} ${finding.fix ?? ""}`;
}

beforeAll(async () => {
  await makeRoot();
  keys = folderWith();
  await succeed("sh", ["-c", MAKE_KEYS], { cwd: keys });
  ports.tls = await freePort();
  const [tlscacert, tlscert, tlskey] = ["ca.pem", "server.pem", "server.key"].map((name) => join(keys, name));
  const tls = { hosts: [`tcp://127.0.0.1:${ports.tls}`], tlsverify: true, tlscacert, tlscert, tlskey };
  socket = (await startDocker(tls)).replace("unix://", "");
});

describe("TLS", () => {
  const address = () => `tcp://127.0.0.1:${ports.tls}`;
  const certificates = (ca = "ca.pem") => ({
    "ca.pem": key(ca),
    "cert.pem": key("client.pem"),
    "key.pem": key("client.key"),
  });

  test.each(["1", "true"])("DOCKER_TLS_VERIFY=%s finds the certificates in ~/.docker", async (DOCKER_TLS_VERIFY) => {
    const HOME = folderWith(
      Object.fromEntries(Object.entries(certificates()).map(([name, text]) => [`.docker/${name}`, text])),
    );
    expect(await reach({ DOCKER_HOST: address(), DOCKER_TLS_VERIFY, HOME })).toContain("Docker 26.");
  });

  test("another authority's engine is refused, unless DOCKER_TLS asks for no check", async () => {
    const variables = { DOCKER_HOST: address(), DOCKER_CERT_PATH: folderWith(certificates("other-ca.pem")) };
    expect(await reach({ ...variables, DOCKER_TLS_VERIFY: "1" })).toMatch(/certificate.*must be its own/s);
    expect(await reach({ ...variables, DOCKER_TLS: "1" })).toContain("Docker 26.");
  });

  test("plain HTTP to its port names the variable", async () => {
    expect(await reach({ DOCKER_HOST: address() })).toContain("set DOCKER_TLS_VERIFY=1");
  });

  test.each([
    [() => `ca=${keys}/ca.pem`, "Docker 26."],
    [() => "skip-tls-verify=true", "Docker 26."],
    [() => `ca=${keys}/other-ca.pem`, "must be its own"],
  ])("a context without a client's certificate: %s", async (setting, expected) => {
    // As a proxy that ends TLS and lets in by address.
    const server = createServer({ cert: key("server.pem"), key: key("server.key") }, (client) => {
      client
        .on("error", () => {})
        .pipe(connect(socket))
        .pipe(client);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const DOCKER_CONFIG = folderWith();
    const endpoint = `host=tcp://127.0.0.1:${server.address().port},${setting()}`;
    expect((await docker({ DOCKER_CONFIG }, "context", "create", "far", "--docker", endpoint)).status).toBe(0);
    expect(await reach({ DOCKER_CONFIG, DOCKER_CONTEXT: "far" })).toContain(expected);
  });
});

describe("SSH", () => {
  beforeAll(async () => {
    ports.ssh = await freePort();
    const settings = [
      ...[`ListenAddress 127.0.0.1:${ports.ssh}`, `HostKey ${keys}/host`, `AuthorizedKeysFile ${keys}/user.pub`],
      ...["StrictModes no", "PasswordAuthentication no", "KbdInteractiveAuthentication no", "AllowUsers tester"],
      ...["PerSourcePenalties no", "SetEnv DOCKER_HOST=unix:///srv/docker/socket"],
    ];
    writeFileSync(join(keys, "sshd_config"), settings.join("\n"));
    const script = `mkdir /run/sshd && exec /usr/sbin/sshd -D -e -f ${keys}/sshd_config`;
    await serve(...inRoot("sh", "-c", script)).printed(/Server listening/);
  });

  /** ssh reads the real home whatever HOME says, so a wrapper points it at these settings. No agent runs. */
  function client({ known = "host.pub", identity = "user" } = {}) {
    const folder = folderWith({
      ssh: '#!/bin/sh\nexec /usr/bin/ssh -F "$(dirname "$0")/config" "$@"\n',
      known_hosts: known ? `[127.0.0.1]:${ports.ssh} ${key(known)}` : "",
    });
    const settings = [
      ...["BatchMode yes", "IdentitiesOnly yes", `IdentityFile ${keys}/${identity}`],
      ...[
        `UserKnownHostsFile ${folder}/known_hosts`,
        "Host nas",
        "HostName 127.0.0.1",
        `Port ${ports.ssh}`,
        "User tester",
      ],
    ];
    writeFileSync(join(folder, "config"), settings.join("\n"));
    return { PATH: `${folder}:/usr/bin:${process.env.PATH}`, SSH_AUTH_SOCK: "", DOCKER_HOST: "ssh://nas" };
  }

  test("a key file is enough, and the user may come from the address or from ssh's own settings", async () => {
    expect(await reach(client())).toContain("Docker 26.");
    for (const path of ["", "/srv/docker/socket"]) {
      const DOCKER_HOST = `ssh://tester@127.0.0.1:${ports.ssh}${path}`;
      expect(await reach({ ...client(), DOCKER_HOST })).toContain("Docker 26.");
    }
  });

  test.each([
    [{ known: null }, "Host key verification failed"],
    [{ known: "stranger.pub" }, "Host key verification failed"],
    [{ identity: "stranger" }, "Permission denied"],
  ])("%j is refused in ssh's words", async (change, words) => {
    expect(await reach(client(change))).toContain(words);
  });

  test("run builds and serves over it, and cleans up after a Ctrl-C that reaches ssh too", async () => {
    const base = await debian13();
    const archive = join(folderWith(), "base.tar");
    await pipeline(await engine.docker.getImage(base).get(), createWriteStream(archive));
    expect((await docker(client(), "load", "--input", archive)).status).toBe(0);
    onTestFinished(() => docker(client(), "rmi", base));

    const env = { ...UNSET, ...client() };
    const folder = folderWith({
      Dockerfile: `FROM ${base}\nCOPY startapp.sh /\n`,
      "startapp.sh": "#!/bin/sh\nexec yad --title=Far --text=away\n",
    });
    const run = start("setsid", [process.execPath, COMMAND, "run", folder, "--fresh", "--port", "0", "--json"], {
      env,
    });
    onTestFinished(() => run.child.kill() && run.ended);
    const { url } = JSON.parse((await run.printed(/^\{.*\}$/m))[0]);
    expect((await fetch(url)).status).toBe(200);
    process.kill(-run.child.pid, "SIGINT");
    expect(await run.ended).toMatchObject({ status: 0 });
    expect(await json(["ls", "--all"], { env })).toEqual([]);
  });
});
