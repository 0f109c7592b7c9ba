import { createHash } from "node:crypto";

export const USER_BYTES = 128;
/** Fit for a host name, a container, a volume and a label. */
export const WORD = /^[a-z]([a-z\d-]{0,18}[a-z\d])?$/;
export const DESKTOP_ID = /^[a-z][a-z\d-]{0,19}-[\da-f]{28}$/;

const digest = (...parts: string[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 28);

/** It names the desktop's host, container and volume. Kubernetes allows a StatefulSet 52 characters. */
export const desktopId = (gateway: string, user: string, app: string): string => `${app}-${digest(gateway, user, app)}`;

export const userId = (gateway: string, user: string): string => digest(gateway, user);

/** A header can carry it unchanged. */
export const isUserName = (name: unknown): name is string =>
  typeof name === "string" &&
  name !== "" &&
  name === name.trim() &&
  Buffer.byteLength(name) <= USER_BYTES &&
  !/[\p{Cc}\p{Cs}]/u.test(name);

/** The last part of an image's or a folder's name, without its tag, so that a new version keeps the volumes. */
export function appIdOf(image: string): string {
  const last = image
    .replace(/@.*|\/+$/, "")
    .replace(/.*\//, "")
    .replace(/:.*/, "");
  const word = last
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^[^a-z]+/, "")
    .slice(0, 20)
    .replace(/-+$/, "");
  return word || "desktop";
}
