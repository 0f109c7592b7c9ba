import { API, BEARER, connectAgent, MODERN } from "../local/agents.ts";
import { readyContainer } from "../support/container.ts";
import { compare, interleave } from "./report.ts";

const [WARM_UP, ROUNDS] = [20, 60];

const timed = (work) => async () => {
  const began = performance.now();
  await work();
  return performance.now() - began;
};

export async function agentClick() {
  const container = await readyContainer({ app: "exec mousepad /etc/passwd", env: API });
  const [older, newer] = [await connectAgent(container.url), await connectAgent(container.url, MODERN)];
  await older.use("wait", { until: "window", title: "Mousepad", seconds: 50, screenshot: "still" });

  let clicks = 0;
  // Far enough from the last one to be no double click.
  const place = () => ({ x: 100 + (clicks++ % 5) * 40, y: 200 });
  const byTool = ({ client }) =>
    timed(async () => {
      const { content } = await client.callTool({ name: "click", arguments: { ...place(), screenshot: "now" } });
      Buffer.from(content.at(-1).data, "base64");
    });
  const ask = async (path, options) => {
    const response = await fetch(`${container.url}api/${path}`, { headers: BEARER, ...options });
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
  };
  const subjects = {
    2025: byTool(older),
    2026: byTool(newer),
    http: timed(async () => {
      const headers = { ...BEARER, "content-type": "application/json" };
      await ask("pointer", { method: "POST", headers, body: JSON.stringify({ ...place(), button: "left" }) });
      await ask("screenshot");
    }),
  };
  await interleave(WARM_UP, subjects);
  const samples = await interleave(ROUNDS, subjects);
  for (const year of [2025, 2026]) {
    compare(`A click with its screenshot, over MCP of ${year}`, "ms", samples[year], ["two HTTP calls", samples.http], {
      most: 1.5,
    });
  }
  await container.remove();
}
