/** A deployment that has been used for a while, and all that it has stored. */
import { reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { getAttempts } from "../../worker/auth/attempts.ts";
import { getOAuthStore } from "../../worker/auth/store/provider-env.ts";
import { WATCHES_URI } from "../../worker/mcp/watch-resource.ts";
import { admin, catalogObject, feed, nextAlarm, upload } from "../catalog/support.ts";
import { openDays, receiver, watchingDiner } from "../diner/watches/support.ts";
import { Browser, DEMO, SECOND } from "../support/browser.ts";
import { DEMO_ID, dinerObject, letTimePass } from "../support/diner.ts";
import { day, FRIDAY, passSeconds, world } from "../support/world.ts";
import { dumpKv, dumpObject, loadKv, loadObject } from "./dump.ts";

/** Between them, these read every kind of cached value. */
const CACHED_READS = [
  ["get_restaurant", { restaurant: "Misi", city: "New York" }],
  ["get_restaurant", { restaurant: "resy.com/cities/new-york-ny/venues/three-moons" }],
  ["get_restaurant", { restaurant: "Anchor Tavern", city: "Hoboken" }],
];

export async function signInAsSecond(password: string) {
  const browser = new Browser();
  await browser.open("/account");
  return browser.submit("password", { ...SECOND, password });
}

/** What also leaves its mark on Resy, which a fixture does not hold. */
export async function dine() {
  const diner = await watchingDiner({ account: DEMO, generation: "2025" });
  const quote = await diner.prepare();
  const booking = await diner.make(quote, { accept_fees: true });
  const { reservation } = await diner.book({ date: day(5) });
  const cancelledId = reservation.reservation_id;
  await diner.call("cancel_reservation", { reservation_id: cancelledId, accept_fees: true });
  return { diner, quote, booking, cancelledId };
}

function objectsOf(sessionId: string) {
  return {
    McpSession: env.MCP_SESSION.get(env.MCP_SESSION.idFromString(sessionId)),
    ResyGateway: env.RESY_GATEWAY.getByName("resy"),
    Diner: dinerObject(),
    Catalog: catalogObject(),
  };
}

export const DOUBTED_TABLE = { date: day(7) };

/** The same deployment later: a booking in doubt and an alert unsent, and then a sync half done. */
async function captureUnfinished(diner) {
  const dumpNow = async (object) => ({ at: Date.now(), ...(await dumpObject(object)) });
  receiver.status = 503;
  openDays([2]);
  await letTimePass(600);
  world.resy.set({ faults: [{ match: ["/3/book"], reply: 500 }] });
  const { quote_id } = await diner.book(DOUBTED_TABLE);
  const held = { quoteId: quote_id, alertId: receiver.requests.at(-1).headers["webhook-id"] };
  const Diner = await dumpNow(dinerObject());

  world.resy.set({ faults: [{ match: ["/3/venue?", "id=127"], reply: 500 }] });
  for (const { name } of (await env.CACHE.list({ prefix: "venue:" })).keys)
    await env.CACHE.delete(name);
  await catalogObject().restartSync();
  await nextAlarm();
  const { sync } = (await admin("")).body.feed;
  return { held: { ...held, sync }, Diner, Catalog: await dumpNow(catalogObject()) };
}

/** `held` is what clients and people kept, and `answers` is what they were told. */
export async function capture() {
  const { diner, quote, booking, cancelledId } = await dine();
  await diner.watch({ date: day(3) });
  openDays([3]);
  await letTimePass(600);
  await diner.watch({ date: FRIDAY, earliest: "18:00", seating: "Dining Room" });
  await diner.client.subscribeResource({ uri: WATCHES_URI });
  const dish = { name: "Mushroom pie", price: 14.5, dietary: { vegan: true }, allergens: ["soy"] };
  await upload(106, { categories: [{ name: "Mains", items: [dish] }] });
  await diner.call("get_restaurant", { restaurant: "Kinu", city: "New York" });

  const answers = [];
  for (const [tool, args] of [
    ...CACHED_READS,
    ["get_menu", { restaurant_id: 102 }],
    ["get_menu", { restaurant_id: 106 }],
    ["search_dishes", { query: "mushrooms" }],
    ["list_watches", {}],
  ])
    answers.push({ tool, args, result: await diner.call(tool, args) });
  await feed();
  await nextAlarm();
  const openQuote = await diner.prepare({ date: day(6) });
  const held = {
    clientId: diner.kept.client.client_id,
    tokens: diner.kept.tokens,
    cookies: [...diner.browser.cookies],
    secret: /whsec_[^<]+/.exec((await diner.browser.open("/account")).html)[0],
    quoteId: quote.quote_id,
    openQuoteId: openQuote.quote_id,
    booking,
    cancelledId,
    feed: (await feed()).body,
  };

  for (let tries = 0; tries < 5; tries += 1) await signInAsSecond("wrong");
  world.resy.set({ faults: [{ reply: 429, retryAfter: "45", times: 1 }] });
  await diner.call("get_restaurant", { restaurant_id: 110 });

  const objects = {};
  for (const [name, object] of Object.entries(objectsOf(diner.transport.sessionId)))
    objects[name] = await dumpObject(object);
  const attempts = await getAttempts(env, SECOND.email);
  objects.Attempts = { name: attempts.name, ...(await dumpObject(attempts)) };
  // The client's id is random, so it may or may not share the diner's store.
  const stores = {};
  for (const key of [`grant:${DEMO_ID}`, `client:${held.clientId}`]) {
    const store = await getOAuthStore(env, key);
    stores[store.name] = await dumpObject(store);
  }
  objects.OAuthStore = {
    records: { schema_version: Object.values(stores)[0].records.schema_version },
    stores,
  };
  const kv = { CACHE: await dumpKv(env.CACHE), OAUTH_KV: await dumpKv(env.OAUTH_KV) };
  const settled = JSON.parse(JSON.stringify({ at: Date.now(), held, answers, objects, kv }));
  return { ...settled, unfinished: await captureUnfinished(diner) };
}

/** The fixture at the moment when this object was in the middle of its work. */
export function whileBusy(fixture, name: "Diner" | "Catalog") {
  const object = fixture.unfinished[name];
  return { ...fixture, at: object.at, objects: { ...fixture.objects, [name]: object } };
}

/** Replaces all storage with a fixture's. Returns the session's id, which only its namespace can mint. */
export async function restore({ at, objects, kv }) {
  await env.CACHE.put("settled", "");
  await reset();
  passSeconds((at - Date.now()) / 1000);
  for (const [binding, entries] of Object.entries(kv)) await loadKv(env[binding], entries);
  const sessionId = env.MCP_SESSION.newUniqueId().toString();
  const Attempts = env.ATTEMPTS.getByName(objects.Attempts.name);
  for (const [name, object] of Object.entries({ ...objectsOf(sessionId), Attempts }))
    await loadObject(object, objects[name]);
  for (const [name, store] of Object.entries(objects.OAuthStore?.stores ?? {}))
    await loadObject(env.OAUTH_STORE.getByName(name), store);
  world.takeRequests();
  return sessionId;
}
