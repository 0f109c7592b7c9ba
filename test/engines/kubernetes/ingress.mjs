// ingress.mjs STATE NAMESPACE
// Stands in for an ingress controller: it ends TLS, and follows the Ingress through its service to its ready pods in turn.
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:https";
import { pipeline } from "node:stream";

const [state, namespace] = process.argv.slice(2);
const authorization = `Bearer ${readFileSync(`${state}/token`, "utf8").trim()}`;

async function get(group, path) {
  const url = `https://10.244.0.1:6443/${group}/v1/namespaces/${namespace}/${path}`;
  return (await fetch(url, { headers: { authorization } })).json();
}

const [{ spec }] = (await get("apis/networking.k8s.io", "ingresses")).items;

let turn = 0;

async function findPod(host) {
  const { service } = spec.rules.find((rule) => [host, host.replace(/^[^.]+/, "*")].includes(rule.host)).http.paths[0]
    .backend;
  const selector = `labelSelector=kubernetes.io/service-name=${service.name}`;
  const [{ endpoints, ports }] = (await get("apis/discovery.k8s.io", `endpointslices?${selector}`)).items;
  const ready = endpoints.filter(({ conditions }) => conditions.ready);
  return {
    host: ready[turn++ % ready.length].addresses[0],
    port: ports.find(({ name }) => name === service.port.name).port,
  };
}

async function passOn({ method, url, headers, socket }) {
  const forwarded = { "x-forwarded-proto": "https", "x-forwarded-for": socket.remoteAddress };
  const pod = await findPod(headers.host);
  return request({ ...pod, method, path: url, headers: { ...headers, ...forwarded }, agent: false });
}

const ignore = () => {};

async function serve(incoming, outgoing) {
  const unavailable = () => (outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(503).end());
  const onward = await passOn(incoming).catch(ignore);
  if (!onward) return unavailable();
  onward.on("error", unavailable).on("response", (answer) => {
    pipeline(answer, outgoing.writeHead(answer.statusCode, answer.headers), ignore);
  });
  incoming.pipe(onward);
}

async function tunnel(incoming, browser) {
  const hangUp = () => browser.destroy();
  browser.on("error", hangUp);
  const onward = await passOn(incoming).catch(ignore);
  if (!onward) return hangUp();
  onward.on("error", hangUp).on("response", hangUp);
  onward.end().on("upgrade", ({ headers }, pod, early) => {
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    browser.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join("")}\r\n`);
    browser.write(early);
    pipeline(browser, pod, browser, ignore);
  });
}

const { data } = await get("api", `secrets/${spec.tls[0].secretName}`);
createServer({ cert: atob(data["tls.crt"]), key: atob(data["tls.key"]) }, serve)
  .on("upgrade", tunnel)
  .listen(443, "127.0.0.1", () => console.log("listening"));
