// burden.mjs NAME URL COOKIE TOKEN FORM: keeps the web server busy until it is killed. It is a process of its own, so that
// it does not hold up the viewer that measures. It sends its parent the time of each round.
import { on, once } from "node:events";
import WebSocket from "ws";

const [name, url, cookie, token, form] = process.argv.slice(2);

async function succeed(request, status) {
  const response = await request;
  await response.arrayBuffer();
  if (response.status !== status) throw new Error(`${response.url} answered ${response.status}.`);
}

const burdens = {
  async upload() {
    const socket = new WebSocket(`${url.replace("http", "ws")}ws-filemanager`, { headers: { cookie } });
    const replies = on(socket, "message");
    await once(socket, "open");
    const ask = async (message) => {
      socket.send(message);
      const { error } = JSON.parse((await replies.next()).value[0]);
      if (error) throw new Error(error);
    };
    const [piece, pieces] = [Buffer.alloc(512 * 1024, 1), 64];
    await ask(JSON.stringify({ type: "upload", path: "/config/upload", size: pieces * piece.length, overwrite: true }));
    for (let count = 0; count < pieces; count++) await ask(piece);
    await ask(JSON.stringify({ type: "finishUpload" }));
    socket.close();
  },
  logins() {
    const attempt = { method: "POST", body: new URLSearchParams(form), redirect: "manual" };
    return Promise.all([1, 2, 3].map(() => succeed(fetch(`${url}login/login`, attempt), 302)));
  },
  screenshots: () => succeed(fetch(`${url}api/screenshot`, { headers: { authorization: `Bearer ${token}` } }), 200),
};

process.on("disconnect", () => process.exit());
for (;;) {
  const began = performance.now();
  await burdens[name]();
  process.send(performance.now() - began);
}
