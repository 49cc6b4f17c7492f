/** The free plan allows 1,000 KV writes a day. Going over must cost no answer and no request. */
import { evictDurableObject, runInDurableObject } from "cloudflare:test";
import { expect, it, vi } from "vitest";
import { gatewayObject } from "../../support/budget.ts";
import { callTool } from "../../support/clients.ts";
import { useRealKv } from "../../support/real-kv.ts";
import { passSeconds, useWorld, world } from "../../support/world.ts";

useWorld();

const DAY_SECONDS = 86_400;

const write = (count: number) =>
  runInDurableObject(gatewayObject(), async (gateway) => {
    for (let n = 0; n < count; n += 1)
      await gateway.writeToCache({ key: `filler:${n}`, json: "1", ttlSeconds: 60 });
  });

const listUnwritten = () =>
  runInDurableObject(gatewayObject(), (_, { storage }) =>
    Array.from(storage.kv.list({ prefix: "unwritten:" }), ([key]) => key.split(":")[1]),
  );

async function expectAnswersFromCache() {
  const askForMisi = () => callTool("get_restaurant", { restaurant: "Misi", city: "New York" });
  await askForMisi();
  await callTool("get_restaurant", { restaurant: "Kinu", city: "New York" });
  await vi.waitFor(
    async () =>
      expect(await listUnwritten()).toEqual(expect.arrayContaining(["name", "tock", "venue"])),
    10_000,
  );
  await evictDurableObject(gatewayObject());
  world.takeRequests();
  expect((await askForMisi()).venue.name).toBe("Misi");
  expect(world.takeRequests()).toEqual([]);
  expect((await callTool("get_restaurant", { restaurant_id: 115 })).venue.name).toBe("Kinu");
}

it("stops at 800 writes a day, across a restart, and still answers from the cache", async () => {
  const kv = useRealKv();
  await write(801);
  await evictDurableObject(gatewayObject());
  await expectAnswersFromCache();
  expect(kv.writes).toHaveLength(800);

  passSeconds(8 * DAY_SECONDS);
  expect(await gatewayObject().readUnwritten("filler:800")).toBeNull();
  await write(1);
  expect([kv.writes.length, await listUnwritten()]).toEqual([801, []]);
});

it("keeps what KV refuses, as when another Worker has used up the account's writes", async () => {
  const kv = useRealKv();
  kv.failing = ["put"];
  await expectAnswersFromCache();
  kv.failing = [];
});
