import { expect } from "vitest";

/** Starts a program in the container's session, as the application would. */
export function launch(container, command) {
  return container.sh(
    `. /root/.docker_rc; HOME=/config LANG=C.UTF-8 su-exec app ${command} >/dev/null 2>&1 </dev/null & echo $!`,
  );
}

export const activeTitle = (container) => container.sh("xdotool getactivewindow getwindowname || true");

/** xterm drops what is typed before its shell has started, so it is the shell that sets the title. */
const terminal = (title, steps) =>
  `xterm -T starting -e sh -c 'stty -icanon; printf "\\033]2;${title}\\007"; ${steps}'`;

/** An application with the focus, which runs the next of these commands at each Return. */
export async function openCopier(container, ...commands) {
  await launch(container, terminal("copier", `read _; ${commands.join("; read _; ")}; read _`));
  await expect.poll(() => activeTitle(container), { timeout: 60_000 }).toBe("copier");
}

const COMMANDS = {
  GTK: (file) => `mousepad --disable-server ${file}`,
  Qt: (file) => `featherpad --standalone ${file}`,
  xterm: (file) => terminal(file, `cat >${file}`),
};
export const TOOLKITS = Object.keys(COMMANDS);

let count = 0;

/** An editor with the focus, on a new file. `press` sends a key combination as the test's viewer does. */
export async function openEditor(container, toolkit, press) {
  const name = `text-${++count}`;
  await container.sh(`touch /tmp/${name}`, { user: "app" });
  const pid = await launch(container, COMMANDS[toolkit](`/tmp/${name}`));
  await expect.poll(() => activeTitle(container), { timeout: 60_000 }).toContain(name);
  const read = async () => {
    if (toolkit !== "xterm") await press("Control+s");
    const { stdout } = await container.exec(`cat /tmp/${name}`);
    // FeatherPad ends the last line.
    return stdout.replace(/\n$/, "");
  };
  return {
    read,
    expectText: (text) => expect.poll(read, { timeout: 100_000 }).toBe(text),
    async close() {
      await container.sh(`kill -9 ${pid}`);
      await container.until(`! xdotool search --name ${name}`);
    },
  };
}
