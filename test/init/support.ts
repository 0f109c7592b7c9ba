import { readyContainer, runContainer, startContainer } from "../support/container.ts";
import { images } from "../support/images.ts";

export { script } from "../support/container.ts";

const headless = (start) => (options) => start({ image: images.headless, ...options });
export const [ready, run, start] = [readyContainer, runContainer, startContainer].map(headless);

/** The files of a service that `default` depends on. Most tests need not wait out its minimum time. */
export function service(name, files, { wanted = true } = {}) {
  const all = files.run ? { min_running_time: "0", ...files } : files;
  const entries = Object.entries(all).filter(([, file]) => file !== undefined);
  return {
    ...(wanted && { [`/etc/services.d/default/${name}.dep`]: "" }),
    ...Object.fromEntries(entries.map(([file, content]) => [`/etc/services.d/${name}/${file}`, content])),
  };
}

/** Those of `texts` that the log has, in the order in which it has them. */
export const inOrder = (log, texts) =>
  texts.filter((text) => log.includes(text)).sort((a, b) => log.indexOf(a) - log.indexOf(b));

export const count = (log, text) => log.split(text).length - 1;

export async function status(container, name) {
  return JSON.parse(await container.sh("svc status --json")).services.find((entry) => entry.name === name);
}

export const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

export async function environmentOf(container, pid, options) {
  const { stdout } = await container.exec(`cat /proc/${pid}/environ`, options);
  return Object.fromEntries(
    stdout
      .split("\0")
      .filter(Boolean)
      .map((pair) => pair.split(/=(.*)/s, 2)),
  );
}
