/** A WebSocket is known by the last part of its path, whatever prefix a proxy leaves before it. */
export function canonicalSocketUrl(url: string): string {
  const [path = "", ...query] = url.split("?");
  // Older proxy configurations deliver "/websockify/" and "/websockify/-NAME".
  const name = /\/(websockify(?:-[a-z]+)?|ws-[a-z]+)\/?$/.exec(path.replace("/websockify/-", "/websockify-"))?.[1];
  return name ? [`/${name}`, ...query].join("?") : url;
}
