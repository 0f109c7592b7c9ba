import type { FastifyRequest } from "fastify";

export const HEALTH_PATH = "/healthz";

export const ICON_PATH =
  /^\/((favicon|apple-touch-icon|android-chrome|mstile)[\w.-]*\.(ico|png)|site\.webmanifest|browserconfig\.xml|safari-pinned-tab\.svg)$/;

/** What the server itself serves without a session. No pattern lets through `..` or an escape. */
const PUBLIC_PATHS = [/^\/login(\/[\w-][\w.-]*)*\/?$/, /^\/(logout|healthz)$/, ICON_PATH];

export const pathOf = (url: string): string => url.replace(/[?#].*/s, "");

export const isPublic = (url: string): boolean => PUBLIC_PATHS.some((pattern) => pattern.test(pathOf(url)));

/** The way from a URL to the main page. It is relative because a proxy may have taken off a prefix. */
export const wayToRoot = (url: string): string => "../".repeat(pathOf(url).split("/").length - 2) || "./";

/** A URL without the prefix is served as it is, so that the port can still be used directly. */
export const withoutBasePath = (url: string, basePath: string): string =>
  url.startsWith(`${basePath}/`) ? url.slice(basePath.length) : url;

// These go by the route that matched, which no spelling of the path can disguise.
type Routed = Pick<FastifyRequest, "routeOptions">;

export const isOpenToAll = ({ ws, url, routeOptions }: FastifyRequest): boolean =>
  !ws && (isPublic(url) || routeOptions.config.isPublic === true);

export const isMcpRoute = ({ routeOptions }: Routed): boolean => routeOptions.url === "/mcp";

export const isApiRoute = (request: Routed): boolean =>
  isMcpRoute(request) || (request.routeOptions.url?.startsWith("/api/") ?? false);

const isMonitoringRoute = ({ routeOptions }: Routed): boolean =>
  ["/metadata", "/metrics"].includes(routeOptions.url ?? "");

export const isForPrograms = (request: Routed): boolean => isApiRoute(request) || isMonitoringRoute(request);

export const isScreenSocket = ({ routeOptions, ws }: FastifyRequest): boolean =>
  ws && routeOptions.url === "/websockify";

const isPageFile = ({ routeOptions }: Routed): boolean =>
  ["/", "/index.html", "/*", "/webdata.json"].includes(routeOptions.url ?? "");

/** It neither shows nor changes the user's data. */
export const revealsNothing = (request: FastifyRequest): boolean =>
  !request.ws && (isPageFile(request) || isMonitoringRoute(request) || isOpenToAll(request));

/** All that a guest may use: the page, its files, the screen, and the routes that say so. */
export const isForGuests = (request: FastifyRequest): boolean =>
  isPageFile(request) || isScreenSocket(request) || request.routeOptions.config.isForGuests === true;
