import { readFileSync } from "node:fs";
import { readyContainer, script } from "../support/container.ts";
import { EC, makePair } from "./openssl.ts";

export const PROXY_PORTS = { nginx: 8441, caddyfile: 8442, haproxy: 8443 };

/** Makes every name lead to this machine. */
export const RESOLVER = ["--no-proxy-server", "--host-resolver-rules=MAP * 127.0.0.1"];

function documented(language) {
  const manual = readFileSync(new URL("../../docs/reverse-proxy.md", import.meta.url), "utf8");
  const blocks = [...manual.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))];
  return blocks.map(([, text]) => text.replaceAll(/\b443\b/g, PROXY_PORTS[language])).join("\n");
}

const service = (name, command) => ({
  [`/etc/services.d/${name}/run`]: script(`exec ${command}`),
  [`/etc/services.d/${name}/uid`]: "0",
  [`/etc/services.d/default/${name}.dep`]: "",
});

/**
 * A desktop whose container also runs the three proxies of docs/reverse-proxy.md, which reach it from 127.0.0.1.
 * `beside` starts further desktops on the same network.
 */
export async function startBehindProxies(options, moreNginx = "") {
  const { key, cert } = makePair("proxy", [...EC, "-addext", "subjectAltName=DNS:example.com,DNS:*.example.com"]);
  const container = await readyContainer({
    ...options,
    ports: [5800, ...(options.ports ?? []), ...Object.values(PROXY_PORTS)],
    files: {
      "/etc/ssl/example/privkey.pem": key,
      "/etc/ssl/example/fullchain.pem": cert,
      "/etc/ssl/example/combined.pem": cert + key,
      "/etc/proxy/nginx": `user app; pid /tmp/nginx.pid; error_log stderr; events {} http { access_log off;\n${documented("nginx")}${moreNginx}}`,
      "/etc/proxy/Caddyfile": `{\n\tadmin off\n\tauto_https off\n}\n${documented("caddyfile")}`,
      "/etc/proxy/haproxy": documented("haproxy"),
      ...service("proxy-nginx", "nginx -e stderr -c /etc/proxy/nginx -g 'daemon off;'"),
      ...service("proxy-caddy", "caddy run --config /etc/proxy/Caddyfile"),
      ...service("proxy-haproxy", "haproxy -n 100 -f /etc/proxy/haproxy"),
    },
  });
  await container.until(
    Object.values(PROXY_PORTS)
      .map((port) => `nc -z 127.0.0.1 ${port}`)
      .join(" && "),
  );
  return {
    container,
    address: (proxy, host, path = "/") => `https://${host}:${container.port(PROXY_PORTS[proxy])}${path}`,
    beside: (port, { env, ...rest }) =>
      readyContainer({
        ...rest,
        env: { ...env, WEB_LISTENING_PORT: port, VNC_LISTENING_PORT: -1 },
        host: { NetworkMode: `container:${container.id}` },
      }),
  };
}
