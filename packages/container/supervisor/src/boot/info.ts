import type { Context } from "../flavour.ts";

export function showInfo({ settings, environment, log }: Context): void {
  const rows = [
    ["Application:", settings.APP_NAME],
    ["Application Version:", settings.APP_VERSION || "n/a"],
    ["Docker Image Version:", settings.DOCKER_IMAGE_VERSION || "n/a"],
    ["Docker Image Platform:", settings.DOCKER_IMAGE_PLATFORM || "unknown"],
    ...(environment.BASEIMAGE_VERSION ? [["Base Image Version:", environment.BASEIMAGE_VERSION]] : []),
  ].map(([label = "", value = ""]) => `${label.padEnd(23)}${value.replace(/\p{Cc}/gu, " ")}`);
  const width = Math.max(...rows.map((row) => row.length));
  const rule = "─".repeat(width + 2);
  for (const line of [`┌${rule}┐`, ...rows.map((row) => `│ ${row.padEnd(width)} │`), `└${rule}┘`])
    log.info(`:::${line}`);
}
