import { afterAll, beforeAll, test } from "vitest";
import { agentClick } from "./agent.ts";
import { aroundScrolling } from "./around-scrolling.ts";
import { manyViewers } from "./crowd.ts";
import { duringFilm } from "./during-film.ts";
import { film } from "./film.ts";
import { gateway } from "./gateway.ts";
import { inBrowsers } from "./in-browsers.ts";
import { bigVolume, flood, idle, layerSize, startAndStop } from "./lifecycle.ts";
import { microphone } from "./microphone.ts";
import { firstPicture, moving } from "./page.ts";
import { latency, throughput } from "./relay.ts";
import { saveReport } from "./report.ts";
import { scrolling } from "./scrolling.ts";
import { buildBenchImage } from "./stacks.ts";

beforeAll(async () => void (await buildBenchImage()));
afterAll(saveReport);

// `npm run bench -- -t idle` takes one.
for (const [name, measure] of Object.entries({
  startAndStop,
  idle,
  throughput,
  latency,
  firstPicture,
  moving,
  scrolling,
  inBrowsers,
  aroundScrolling,
  film,
  duringFilm,
  microphone,
  gateway,
  agentClick,
  manyViewers,
  bigVolume,
  flood,
  layerSize,
})) {
  test(name, () => measure());
}
