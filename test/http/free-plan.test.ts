/** The counts behind docs/free-plan.md. */
import { env } from "cloudflare:workers";
import { expect, it, onTestFinished, vi } from "vitest";
import { useReceiver, watchingDiner } from "../diner/watches/support.ts";
import { letTimePass } from "../support/diner.ts";
import { useRealKv } from "../support/real-kv.ts";
import { configure, day, FRIDAY, useWorld } from "../support/world.ts";

useWorld();
useReceiver();

/** Code asks for a new stub for each call to an object, so stubs count the calls. */
function countObjectRequests() {
  const spies = ["get", "getByName"].map((method) =>
    vi.spyOn(Object.getPrototypeOf(env.DINER), method),
  );
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  return () => spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
}

it("an evening's planning uses a small part of a day's allowance", async () => {
  configure({ REQUEST_HANDLER: env.REQUEST_HANDLER });
  const [kv, count] = [useRealKv(), countObjectRequests()];
  const diner = await watchingDiner({ generation: "2025" });
  const party = { city: "New York", date: FRIDAY, party_size: 2 };
  const five = { ...party, restaurant_ids: [101, 102, 103, 106, 107], end_date: day(8) };
  const results = [
    await diner.call("search_restaurants", party),
    await diner.call("check_availability", { restaurant: "Misi", ...party }),
    await diner.call("compare_availability", five),
    await diner.call("find_open_days", { ...five, end_date: day(30) }),
    await diner.book(),
    await diner.watch({ date: day(3) }),
  ];
  expect(results.map(({ success }) => success)).not.toContain(false);
  expect(count()).toBeLessThanOrEqual(200);
  const writes = kv.writes.length;
  expect(writes).toBeLessThanOrEqual(10);
  await letTimePass(3600);
  expect(kv.writes).toHaveLength(writes);
});
