// Runs the real command, and visits it as programs and people do.
import { randomBytes } from "node:crypto";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import bcrypt from "bcryptjs";
import { expect } from "vitest";
import { ask, enter, openSocket } from "../access/clients.ts";
import { command, startCommand } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { button } from "../page/pages.ts";
import { launchChromium } from "../support/browser.ts";
import { createContainer, docker } from "../support/container.ts";
import { repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";

export const PASSWORD = "c0rrect hörse";
export const SHELL = "exec xterm -bg '#204060' -e sh";

/** An image with this application. `options` are those of `createContainer`. */
export async function desktopImage(name, options = {}) {
  const draft = await createContainer({ app: SHELL, ports: [], ...options });
  const repo = `${repository}/gateway-${process.pid}/${name}`;
  const { Id } = await draft.handle.commit({ repo });
  await draft.remove();
  atEnd(() =>
    docker
      .getImage(Id)
      .remove({ force: true, noprune: true })
      .catch(() => {}),
  );
  return repo;
}

async function clearAway(name) {
  const filters = { label: [`baseimage-gui.gateway=${name}`] };
  const all = (things, remove) => Promise.all(things.map(remove));
  await all(await docker.listContainers({ all: true, filters }), ({ Id }) =>
    docker.getContainer(Id).remove({ force: true }),
  );
  for (const label of [filters.label, [`baseimage-gui.gateway-logout=${name}`]]) {
    for (const { Name } of (await docker.listVolumes({ filters: { label } })).Volumes ?? []) {
      const parts = await docker.listVolumes({ filters: { name: [`${Name}.`] } });
      for (const each of [...(parts.Volumes ?? []), { Name }]) await docker.getVolume(each.Name).remove();
    }
  }
  await all(await docker.listNetworks({ filters }), ({ Id }) => docker.getNetwork(Id).remove());
}

/** A gateway's name and folder. `start` runs a replica of it. */
export function newGateway() {
  const [name, folder] = [`test-${randomBytes(4).toString("hex")}`, folderWith()];
  const place = { GATEWAY_NAME: name, GATEWAY_FOLDER: folder };
  atEnd(() => clearAway(name));

  async function start(args, env = {}) {
    const run = startCommand(["gateway", ...args, "--json"], {
      env: { ...place, GATEWAY_LISTEN: "127.0.0.1:0", ...env },
    });
    const kill = () => run.child.kill("SIGKILL") && run.ended;
    atEnd(kill);
    return { ...run, kill, ...JSON.parse((await run.printed(/^\{"url".*\n/m))[0]) };
  }
  function addUsers(users, cost = 4) {
    const hash = bcrypt.hashSync(PASSWORD, cost);
    appendFileSync(join(folder, "htpasswd"), users.map((user) => `${user}:${hash}\n`).join(""));
  }
  const operate = (...args) => command(["gateway", ...args], { env: place });
  const list = async () => JSON.parse((await operate("ls", "--json")).stdout).desktops;
  return { name, place, start, addUsers, operate, list, clear: () => clearAway(name) };
}

export const containerAt = (url) => docker.getContainer(`desktop-${new URL(url).hostname.split(".")[0]}`);

/** What a shell prints in the desktop with this address, as its user. */
export async function inDesktop(url, script) {
  // The engine keeps no order between two streams, so errors share the output's pipe.
  const Cmd = ["sh", "-c", `exec 2>&1\n${script}`];
  const stream = await (await containerAt(url).exec({ Cmd, Env: ["DISPLAY=:0"], AttachStdout: true })).start({});
  const output = new PassThrough();
  docker.modem.demuxStream(
    stream.once("end", () => output.end()),
    output,
    output,
  );
  return (await text(output)).trim();
}

export const loginForm = (username, password = PASSWORD) => ({
  method: "POST",
  headers: { "content-type": "application/x-www-form-urlencoded" },
  body: String(new URLSearchParams({ username, password })),
});

/** A program with a jar of cookies for each host. `port` overrides the one in each address, as a load balancer does. */
export class Client {
  jars = new Map();

  constructor({ port, headers = {} } = {}) {
    Object.assign(this, { port, headers });
  }

  #aim(address, more) {
    const { protocol, host, port, pathname, search } = new URL(address);
    const cookie = [...(this.jars.get(host) ?? [])].map((pair) => pair.join("=")).join("; ");
    const base = this.port ? `http://127.0.0.1:${this.port}/` : `${protocol}//127.0.0.1:${port}/`;
    return [base, pathname + search, { host, cookie, ...this.headers, ...more }];
  }

  async ask(address, { headers, ...options } = {}) {
    const [base, path, all] = this.#aim(address, headers);
    const answer = await ask(base, path, { headers: all, ...options });
    const jar = this.jars.get(all.host) ?? new Map();
    for (const line of answer.setCookies) jar.set(...line.split(";")[0].split(/=(.*)/s, 2));
    this.jars.set(all.host, jar);
    return answer;
  }

  /** Follows redirects and the progress page. Resolves with the last answer and its `url`. */
  async go(address, options) {
    const answer = await this.ask(address, { ...options, headers: { accept: "text/html", ...options?.headers } });
    const next = answer.headers.location ?? /http-equiv="refresh" content="0; url=([^"]+)/.exec(answer.text)?.[1];
    return next ? this.go(new URL(next.replaceAll("&#38;", "&"), address).href) : { ...answer, url: address };
  }

  logIn(portal, username, password) {
    return this.go(`${portal}login`, loginForm(username, password));
  }

  socket(address, headers) {
    return openSocket(...this.#aim(address, headers));
  }

  async watch(desktop) {
    const viewer = await this.socket(`${desktop}websockify`);
    expect(await enter(viewer.wire)).toBe("in");
    return viewer;
  }
}

let chromium;

export async function newPage(options) {
  chromium ??= launchChromium({
    args: ["--no-proxy-server", "--ignore-certificate-errors", "--host-resolver-rules=MAP * 127.0.0.1"],
  });
  return (await chromium).newPage({ viewport: { width: 1000, height: 700 }, ...options });
}

export async function logInPage(page, url, user, password = PASSWORD) {
  await page.goto(url);
  await page.getByLabel("Username").fill(user);
  await page.getByLabel("Password").fill(password);
  await button(page, "Log in").click();
  return page;
}
