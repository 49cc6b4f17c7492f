import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { fetchAsAnyone } from "./clients.ts";
import { median, rounded, timed } from "./figures.ts";
import { deploy } from "./runtime.ts";

const TOKEN = "bench";

async function measure(extraRestaurants: number) {
  const settings = { FEED_TOKEN: TOKEN, FEED_SOURCES: "chicago-il" };
  await using server = await deploy(settings, { latencyMs: 0, extraRestaurants });
  const get = (query) =>
    fetchAsAnyone(`${server.url}/v1/businesses?${new URLSearchParams(query)}`, {
      headers: { Authorization: `Bearer ${TOKEN}` },
    });
  const syncMs = await timed(async () => {
    while ((await get({})).status === 503) await sleep(1000);
  });

  const figures = {};
  for (const page_size of [100, 1000]) {
    const [times, ids] = [[], new Set()];
    let page;
    do {
      const query = page ? { next_page_token: page.next_page_token } : { page_size };
      times.push(await timed(async () => (page = await (await get(query)).json())));
      for (const { id } of page.businesses) ids.add(id);
    } while (page.next_page_token);
    assert.ok(ids.size >= extraRestaurants);
    Object.assign(figures, {
      businesses: ids.size,
      [`page of ${page_size} ms`]: rounded(median(times), 1),
    });
  }
  return {
    ...figures,
    "heap MB": rounded(await server.heap(), 1),
    "sync s": rounded(syncMs / 1000),
  };
}

export const feed = async () => [await measure(3000), await measure(30_000)];
