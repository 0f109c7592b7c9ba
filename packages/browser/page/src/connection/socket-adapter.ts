/**
 * A WebSocket as noVNC wants it, without the text frames, which are the companion's.
 * noVNC checks that each of these members is there.
 */
export function binaryChannel(socket: WebSocket): object {
  const channel = {
    binaryType: "arraybuffer",
    protocol: "binary",
    onopen: (_: Event) => {},
    onmessage: (_: Event) => {},
    onclose: (_: Event) => {},
    onerror: (_: Event) => {},
    get readyState() {
      return socket.readyState;
    },
    send: (data: ArrayBuffer) => socket.send(data),
    close() {
      socket.close();
      // On a dead network, the browser would wait for an answer for a minute.
      queueMicrotask(() => socket.dispatchEvent(new CloseEvent("close")));
    },
  };
  socket.addEventListener("open", (event) => channel.onopen(event));
  socket.addEventListener("message", (event) => typeof event.data !== "string" && channel.onmessage(event));
  socket.addEventListener("close", (event) => channel.onclose(event), { once: true });
  socket.addEventListener("error", (event) => channel.onerror(event));
  return channel;
}
