/** What each earlier format stored opens, whole, in today's code. */
import { createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import * as exported from "../../worker/index.ts";
import { admin, feed, nextAlarm } from "../catalog/support.ts";
import { openDays, receiver, useReceiver } from "../diner/watches/support.ts";
import { Browser, SECOND } from "../support/browser.ts";
import { callTool, connect } from "../support/clients.ts";
import { alarmOf, letTimePass, standing } from "../support/diner.ts";
import { MCP_HEADERS, post } from "../support/raw.ts";
import { fetchWorker, passSeconds, useWorld, world } from "../support/world.ts";
import { capture, DOUBTED_TABLE, dine, restore, signInAsSecond, whileBusy } from "./deployment.ts";
import { isUpdating, writeJson } from "./updating.ts";

useWorld();
useReceiver();

const FIXTURES = import.meta.glob("./stored/*.json", { eager: true, import: "default" });
const PAUSE_SECONDS = 45;

const connectWith = (token: string) => connect("2026", { authProvider: { token: () => token } });

/** Each object's version, and the versioned prefixes in KV. */
function formatOf({ objects, kv }) {
  const prefixes = kv.CACHE.flatMap(({ name }) => /^\w+:v\d+/.exec(name) ?? []);
  return [
    ...Object.entries(objects).map(([name, { records }]) => `${name} ${records.schema_version}`),
    ...new Set(prefixes),
  ].join(", ");
}

it("has a fixture of today's format, with every kind of object", async () => {
  const today = await capture();
  const storeNothing = ["default", "RequestHandler"];
  const classes = Object.keys(exported).filter((name) => !storeNothing.includes(name));
  expect(Object.keys(today.objects).toSorted()).toEqual(classes.toSorted());
  const known = Object.values(FIXTURES).map(formatOf);
  // An update only ever adds a file.
  if (isUpdating() && !known.includes(formatOf(today)))
    await writeJson(`./stored/${known.length + 1}.json`, today);
  else expect(known).toContain(formatOf(today));
});

describe.each(Object.entries(FIXTURES))("%s", (_, fixture) => {
  const { held, answers, unfinished } = fixture;

  it("gives the same restaurants, menus, watches and feed, without asking anyone", async () => {
    await restore(fixture);
    const { call } = await connectWith(held.tokens.access_token);
    for (const { tool, args, result } of answers)
      expect(await call(tool, args)).toMatchObject(result);
    expect((await feed()).body).toMatchObject(held.feed);
    expect(world.takeRequests()).toEqual([]);
  });

  it("keeps Resy's pause, then the api_key and the Tock listing", async () => {
    await restore(fixture);
    const askForKinu = () => callTool("get_restaurant", { restaurant_id: 115 });
    expect((await askForKinu()).retry_after_seconds).toBe(PAUSE_SECONDS);
    passSeconds(PAUSE_SECONDS);
    expect((await askForKinu()).venue.name).toBe("Kinu");
    expect(world.takeRequests()).toEqual(["/3/venue"]);
  });

  it("keeps the count of failed sign-ins", async () => {
    await restore(fixture);
    expect((await signInAsSecond(SECOND.password)).html).toContain("too many attempts");
  });

  it("refreshes the grant, and keeps the browser signed in", async () => {
    await restore(fixture);
    passSeconds(PAUSE_SECONDS);
    const body = new URLSearchParams({
      grant_type: "refresh_token",
      refresh_token: held.tokens.refresh_token,
      client_id: held.clientId,
    });
    const tokens = await (await fetchWorker("/token", { method: "POST", body })).json();
    const { call } = await connectWith(tokens.access_token);
    expect((await call("list_reservations")).success).toBe(true);
    const browser = new Browser();
    for (const cookie of held.cookies) browser.cookies.set(...cookie);
    expect((await browser.open("/account")).html).toContain(held.secret);
  });

  it("remembers what was booked and cancelled, and honours an open quote", async () => {
    await dine();
    await restore(fixture);
    passSeconds(PAUSE_SECONDS);
    const { call } = await connectWith(held.tokens.access_token);
    const make = (quote_id) => call("make_reservation", { quote_id, accept_fees: true });
    expect((await make(held.quoteId)).reservation).toMatchObject(held.booking.reservation);
    expect(await call("cancel_reservation", { reservation_id: held.cancelledId })).toMatchObject({
      success: true,
      reservation: { status: "cancelled" },
    });
    expect(standing()).toHaveLength(1);
    expect([(await make(held.openQuoteId)).success, standing().length]).toEqual([true, 2]);
  });

  it("goes on watching, alerts once with the old secret, and tells the subscribed session", async () => {
    const sessionId = await restore(fixture);
    openDays([2, 3]);
    await letTimePass(600);
    const [{ headers, body }, ...others] = receiver.requests;
    const mac = createHmac("sha256", Buffer.from(held.secret.slice("whsec_".length), "base64"))
      .update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`)
      .digest("base64");
    expect([headers["webhook-signature"], others]).toEqual([`v1,${mac}`, []]);

    const session = {
      "Mcp-Session-Id": sessionId,
      Authorization: `Bearer ${held.tokens.access_token}`,
    };
    expect(await (await post({ id: 1, method: "ping" }, session)).text()).toContain('"result"');
    const stream = await fetchWorker("/mcp", { headers: { ...MCP_HEADERS, ...session } });
    expect(await stream.text()).toContain("notifications/resources/updated");
  });

  it.each([
    ["confirmed", 2],
    ["not_booked", 1],
  ])("settles a booking in doubt as %s, without booking again", async (status, tables) => {
    const { diner } = await dine();
    if (status === "confirmed") await diner.book(DOUBTED_TABLE);
    await restore(whileBusy(fixture, "Diner"));
    await letTimePass(600);
    expect(await alarmOf()).toBeNull();
    const { call } = await connectWith(held.tokens.access_token);
    const result = await call("reservation_confirmation", { quote_id: unfinished.held.quoteId });
    expect([result.status, standing().length]).toEqual([status, tables]);
  });

  it("sends an alert that was held up, under its first id", async () => {
    await restore(whileBusy(fixture, "Diner"));
    await letTimePass(600);
    const found = receiver.requests.filter(({ body }) => JSON.parse(body).type === "table.found");
    expect(found.map(({ headers }) => headers["webhook-id"])).toEqual([unfinished.held.alertId]);
  });

  it("finishes a sync from where it was", async () => {
    await restore(whileBusy(fixture, "Catalog"));
    const progress = async () => (await admin("")).body.feed.sync;
    const { sync } = unfinished.held;
    expect(await progress()).toMatchObject({ ...sync, state: "running" });
    await nextAlarm();
    expect(await progress()).toMatchObject({ state: "done", started_at: sync.started_at });
    expect((await feed()).body).toMatchObject(held.feed);
  });
});
