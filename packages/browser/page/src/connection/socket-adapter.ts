/** A WebSocket as noVNC wants it, which ends at once when it is closed. noVNC checks that each member is there. */
export function adaptSocket(socket: WebSocket): object {
  const adapter = {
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
  socket.addEventListener("open", (event) => adapter.onopen(event));
  socket.addEventListener("message", (event) => adapter.onmessage(event));
  socket.addEventListener("close", (event) => adapter.onclose(event), { once: true });
  socket.addEventListener("error", (event) => adapter.onerror(event));
  return adapter;
}
