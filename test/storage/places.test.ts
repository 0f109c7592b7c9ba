import { expect, test } from "vitest";
import { readyContainer, runContainer } from "../support/container.ts";
import { hostFolder, warningsIn } from "./host.ts";

const ODD = "/mnt/Größe, 100% a+b";
const ODD_URL = "file:///mnt/Gr%C3%B6%C3%9Fe%2C%20100%25%20a%2Bb";
const [GTK, QT] = ["xdg/config/gtk-3.0/bookmarks", "xdg/config/QtProject.conf"];

test("mounted folders come and go in the dialogs' places, around the user's own and what Qt saves", async () => {
  const config = await hostFolder("echo 'file:///usr Mine' >.gtk-bookmarks");
  const data = await hostFolder("touch file; chown -R 1000 .");
  const host = (...points) => ({ Binds: [config.on("/config"), ...points.map(data.on)] });

  const first = await readyContainer({
    ports: [],
    app: "exec featherpad",
    host: host("/storage", ODD, "/media/old", "file:/srv/file", "/usr/share/extra", "/config/.cache"),
  });
  expect(await config.sh(`cat ${GTK}; stat -c %u ${GTK} ${QT}`)).toBe(
    `file:///usr Mine\nfile:///media/old\n${ODD_URL}\nfile:///storage\n1000\n1000`,
  );
  // Qt saves the places that its dialog has shown.
  await first.until("xdotool getactivewindow key ctrl+o");
  await first.until("xdotool getactivewindow getwindowname | grep Open");
  await first.until(`xdotool key Escape; grep treeViewHeader /config/${QT}`);
  expect(await config.sh(`grep ^shortcuts ${QT}`)).toMatch(
    /=file:, file:\/\/\/config, file:\/\/\/media\/old, "file:\/\/\/mnt\/Größe, 100%25 a(\+|%2B)b", file:\/\/\/storage$/,
  );
  await first.stop();

  await config.sh(`sed -i /storage/d ${GTK}; mv ${GTK} dotfile; chmod 600 dotfile; ln -s /config/dotfile ${GTK}`);
  const { log } = await runContainer({ app: "true", host: host("/storage", "/media/new") });
  expect(await config.sh("cat dotfile; stat -c %a dotfile")).toBe("file:///usr Mine\nfile:///media/new\n600");
  expect(await config.sh(`grep ^shortcuts ${QT}`)).toBe(
    "shortcuts=file:, file:///config, file:///storage, file:///media/new",
  );
  expect([...warningsIn(first.log), ...warningsIn(log)].filter((line) => !line.startsWith("Qt"))).toEqual([]);
});
