import { expect, test } from "vitest";
import { reaches } from "../page/pages.ts";
import { openPaper, POINTER, startPaper } from "./paper.ts";
import { scrollAtRandom } from "./random-scrolling.ts";
import { besidePointer, differences, ENCODER, painted } from "./watching.ts";

test("after any scrolls, menus, tabs, resizes and stalls, each page shows the screen", () => scrollAtRandom(5800, 6));

test("scrolling, a tab that comes back and a menu that closes take a small part of VNC's bytes", async () => {
  const container = await startPaper("text more-text");
  async function measure(reader) {
    const [scroll, tab, menu] = [() => reader.wheel(0, 1), () => reader.press("Tab"), () => reader.press("m")];
    const costs = [];
    for (const action of [scroll, scroll, tab, tab, menu, menu]) costs.push(await reader.costOf(action));
    await reader.page.close();
    return { scroll: costs[1], tab: costs[3], menu: costs[5] };
  }
  const without = await measure(await openPaper(container, { address: (url) => `${url}?encoder=0` }));
  expect((await container.exec(ENCODER)).stdout).toBe("");
  const reader = await openPaper(container);
  await reader.getsCopies();
  const costs = await measure(reader);
  for (const name of Object.keys(costs)) expect(costs[name], name).toBeLessThan(without[name] / 10);
  await container.until(`! ${ENCODER}`);
});

test("a watcher sees the pointer move without a trail, also while a program has grabbed the X server", async () => {
  const container = await startPaper("text");
  const owner = await openPaper(container);
  const { page } = await openPaper(container, { address: (url) => `${url}?view_only=1&resize=scale` });
  await owner.getsCopies();
  await expect.poll(async () => (await owner.wheel(0, 1).then(() => painted(page))).copies).toBeGreaterThan(0);
  for (const place of [[700, 200], POINTER]) {
    await owner.page.mouse.move(...place, { steps: 5 });
    await container.until(`xdotool getmouselocation | grep 'x:${place[0]} y:${place[1]} '`);
    await expect.poll(() => besidePointer(page, container)).toBe(0);
    await expect.poll(() => differences(page, container)).toBeGreaterThan(20);
  }

  // A page that is reloaded has not moved the pointer, until it turns the wheel in the same place.
  await owner.page.reload();
  await reaches(owner.page, "connected");
  await expect.poll(async () => (await painted(owner.page)).pictures).toBeGreaterThan(0);
  await owner.wheel(0, 1);
  await owner.seesScreen();

  await owner.press("g");
  await owner.done();
  const { copies } = await painted(owner.page);
  await owner.wheel(0, -1);
  await expect.poll(async () => (await painted(owner.page)).copies).toBeGreaterThan(copies);
  await owner.press("g");
  await owner.seesScreen();
});

test("the encoder ends when nothing happens, and VNC takes the page back without sending it again", async () => {
  const container = await startPaper("photographs");
  const { page, link } = await openPaper(container);
  const turn = (button) => container.sh(`xdotool mousemove ${POINTER.join(" ")} click --repeat 8 --delay 50 ${button}`);
  const seesScreen = () => expect.poll(() => besidePointer(page, container)).toBe(0);
  await expect
    .poll(async () => {
      for (const button of [5, 4]) await turn(button);
      return (await painted(page)).copies;
    })
    .toBeGreaterThan(0);
  await seesScreen();
  const { bytes } = link;
  await container.until(`! ${ENCODER}`);
  await expect.poll(() => differences(page, container), { message: "the pointer" }).toBeGreaterThan(20);
  await container.sh("xdotool mousemove 900 600");
  await seesScreen();
  expect(link.bytes - bytes).toBeLessThan(20_000);
  await container.sh(`xdotool mousemove ${POINTER.join(" ")} click 5`);
  await container.until("test $(( $(cat /tmp/shown) % 16 )) = 1");
  await seesScreen();
});

test("when the encoder or the page's painter fails, VNC carries on, and the log says so", async () => {
  const container = await startPaper("photographs");
  const reader = await openPaper(container);
  await reader.getsCopies();
  await container.sh(`kill -SEGV $(${ENCODER})`);
  await reader.wheel(0, 3);
  await container.waitForLog("The picture encoder failed: 'it ended with SIGSEGV'. Pictures go by VNC");
  await reader.seesScreen();
  await reader.getsCopies();

  await reader.page.evaluate(() => {
    const { drawImage } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.drawImage = function (picture, ...box) {
      if (picture === this.canvas) throw new Error("This browser cannot copy.");
      drawImage.call(this, picture, ...box);
    };
  });
  await reader.wheel(0, 1);
  await container.waitForLog("could not paint the encoder's pictures. Pictures go by VNC");
  await reader.wheel(0, 2);
  await reader.seesScreen();
  await container.until(`! ${ENCODER}`);
  expect(reader.sockets()).toBe(1);
});
