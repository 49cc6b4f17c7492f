/** Watches at the default budget and interval, in real time. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, day, question } from "./clients.ts";
import { busiestMinute, median, rounded, timed, upTo, verdict } from "./figures.ts";
import { deploy } from "./runtime.ts";
import { SIGN_IN, signIn } from "./sign-in.ts";

const SOLD_OUT = 104;
const MINUTE_MS = 60_000;
const OBSERVED_MINUTES = 6;

async function startWatches(server, count: number, receiverUrl: string) {
  for (const diner of upTo(count / 10)) {
    const { call, browser } = await signIn(server, diner);
    await browser.open("/account");
    await browser.submit("channel", { kind: "webhook", url: receiverUrl });
    for (const n of upTo(10).map((index) => diner * 10 + index)) {
      // All differ, so that no two watches can share a request.
      const wish = {
        restaurant_id: SOLD_OUT,
        date: day(1 + (n % 13)),
        party_size: 1 + Math.floor(n / 13),
      };
      assert.ok((await call("watch_table", wish)).watch_id);
    }
  }
}

async function measure(count: number) {
  const alertedAt = [];
  await using receiver = createServer((_, response) => {
    alertedAt.push(Date.now());
    response.end();
  }).listen(0, "127.0.0.1");
  await once(receiver, "listening");
  await using server = await deploy(SIGN_IN, { latencyMs: 0 });
  await startWatches(server, count, `http://127.0.0.1:${receiver.address().port}/alerts`);
  await server.setSwitches({ latencyMs: 150 });
  await server.restart({ RESY_REQUESTS_PER_MINUTE: "" });
  // Until the first looks are about due, and the budget has forgotten the setting-up.
  await sleep(2 * MINUTE_MS);
  const { call } = await connect(server);
  await call("check_availability", question(999));
  await server.takeRequests();

  const waits = [];
  for (const n of upTo(OBSERVED_MINUTES * 2)) {
    waits.push(await timed(() => call("check_availability", question(n))));
    await sleep(MINUTE_MS / 2 - waits.at(-1));
  }
  const steady = (await server.takeRequests()).filter(
    ({ query }) => query.venue_id === `${SOLD_OUT}`,
  );

  await server.setSwitches({ restaurants: { [SOLD_OUT]: { openDays: upTo(15) } } });
  const openedAt = Date.now();
  while (alertedAt.length < count && Date.now() < openedAt + 20 * MINUTE_MS) await sleep(1000);
  const delays = alertedAt.map((at) => (at - openedAt) / 1000);
  const most = Math.max(busiestMinute(steady), busiestMinute(await server.takeRequests()));
  return {
    watches: count,
    "requests a minute": rounded(steady.length / OBSERVED_MINUTES, 1),
    "busiest minute": most,
    alerts: delays.length,
    "median delay s": rounded(median(delays)),
    "longest delay s": rounded(Math.max(...delays)),
    "median call ms": rounded(median(waits)),
    "longest call ms": rounded(Math.max(...waits)),
    target: verdict(delays.length === count && most <= 20),
  };
}

export const watches = () => Promise.all([10, 100].map(measure));
