export const HEALTH_PATH = "/healthz";

/** All that is served without a session. No pattern lets through `..` or an escape. */
const PUBLIC_PATHS = [
  /^\/login(\/[\w-][\w.-]*)*\/?$/,
  /^\/(logout|healthz)$/,
  /^\/(favicon|apple-touch-icon|android-chrome|mstile)[\w.-]*\.(ico|png)$/,
  /^\/(site\.webmanifest|browserconfig\.xml|safari-pinned-tab\.svg)$/,
];

export const pathOf = (url: string): string => url.replace(/[?#].*/s, "");

export const isPublic = (url: string): boolean => PUBLIC_PATHS.some((pattern) => pattern.test(pathOf(url)));

/** The way from a URL to the main page. It is relative because a proxy may have taken off a prefix. */
export const wayToRoot = (url: string): string => "../".repeat(pathOf(url).split("/").length - 2) || "./";

/** A URL without the prefix is served as it is, so that the port can still be used directly. */
export const withoutBasePath = (url: string, basePath: string): string =>
  url.startsWith(`${basePath}/`) ? url.slice(basePath.length) : url;
