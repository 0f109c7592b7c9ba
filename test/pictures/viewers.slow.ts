import { expect, test } from "vitest";
import { ask, LOGIN, logIn } from "../access/clients.ts";
import { connect, visit } from "../page/pages.ts";
import { slowLink } from "../support/slow-link.ts";
import { AT_FILM_SIZE, goesOnWithoutVideo, startCinema } from "./cinema.ts";
import { ENCODER, isPainted, played, plays } from "./watching.ts";

test("a page that has not given the VNC password gets none of it", async () => {
  const container = await startCinema({ env: { VNC_PASSWORD: "sesame" } });
  const link = await slowLink(container.port(5800));
  const stranger = await visit(link.url);
  await stranger.locator("input[type=password]").waitFor();
  const owner = await connect(`${container.url}#password=sesame`, AT_FILM_SIZE);
  await plays(owner);
  const { bytes } = link;
  await plays(owner);
  expect(link.bytes - bytes).toBeLessThan(100);
});

test("a guest who may only watch gets it, from the same encoder", async () => {
  const container = await startCinema({ env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 } });
  const headers = { cookie: (await logIn(container.url)).cookie, "content-type": "application/json" };
  const body = JSON.stringify({ access: "view", seconds: 600 });
  const { path } = JSON.parse((await ask(container.url, "/sharing/links", { method: "POST", headers, body })).text);
  const guests = [await connect(container.url + path), await connect(container.url + path)];
  await Promise.all(guests.map(plays));
  expect((await container.sh(ENCODER)).split("\n")).toHaveLength(1);
});

test("a viewer whose link stands still holds back no other, and catches up", async () => {
  const container = await startCinema();
  const link = await slowLink(container.port(5800), { rate: 10e6, roundTrip: 20 });
  const [slow, quick] = [await connect(link.url, AT_FILM_SIZE), await connect(container.url, AT_FILM_SIZE)];
  await Promise.all([slow, quick].map(plays));
  link.stall();
  await plays(quick);
  const { frames } = await played(slow);
  for (let round = 0; round < 5; round++) await plays(quick);
  expect((await played(slow)).frames).toBeLessThan(frames + 10);
  link.resume();
  await plays(slow);
});

test("a film goes as JPEG on a fast link, as video while that is tight, and then as JPEG again", async () => {
  const container = await startCinema();
  const link = await slowLink(container.port(5800));
  const page = await connect(link.url, AT_FILM_SIZE);
  await isPainted(page);
  await goesOnWithoutVideo(page);
  link.rate = 5e6;
  await plays(page);
  link.rate = Infinity;
  await goesOnWithoutVideo(page);
});

test("more than three viewers share video, however fast their links are", async () => {
  const container = await startCinema();
  const url = `http://127.0.0.1:${container.port(5800)}/?resize=scale`;
  const pages = await Promise.all([1, 2, 3, 4].map(() => connect(url)));
  await Promise.all(pages.map(plays));
});
