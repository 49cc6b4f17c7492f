/** A signed-in diner, and their object. */
import { evictDurableObject, runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect } from "vitest";
import { Browser, DEMO } from "./browser.ts";
import { connect, type Generation } from "./clients.ts";
import { oauthStore } from "./oauth.ts";
import { FRIDAY, passSeconds, world } from "./world.ts";

export const DEMO_ID = "9001";
export const dinerObject = (id = DEMO_ID) => env.DINER.getByName(id);

/** Meets the challenge of a protected call, as far as the consent page. */
export async function beginSignIn(generation: Generation = "2026", options = {}) {
  const authProvider = options.authProvider ?? oauthStore();
  const chat = await connect(generation, { ...options, authProvider });
  await expect(chat.call("list_reservations")).rejects.toThrow(/unauthorized/i);
  const browser = new Browser();
  await browser.open(authProvider.kept.signInAt);
  function finish() {
    const { searchParams } = browser.page.location;
    return chat.transport.finishAuth(
      generation === "2025" ? searchParams.get("code") : searchParams,
    );
  }
  const reconnect = () => connect(generation, { ...options, authProvider });
  return { ...chat, browser, finish, reconnect, kept: authProvider.kept };
}

export async function signIn(account = DEMO, generation: Generation = "2026", options = {}) {
  const diner = await beginSignIn(generation, options);
  await diner.browser.submit("password", account);
  await diner.finish();
  world.takeRequests();
  const prepare = (args = {}) =>
    diner.call("prepare_reservation", {
      restaurant_id: 103,
      date: FRIDAY,
      party_size: 2,
      time: "19:00",
      seating: "Dining Room",
      ...args,
    });
  const make = (quote, args = {}) =>
    diner.call("make_reservation", { quote_id: quote.quote_id, ...args });
  const book = async (args = {}) => make(await prepare(args), { accept_fees: true });
  return { ...diner, prepare, make, book };
}

export function standing() {
  return world.resy.state.bookings.filter((booking) => !booking.isCancelled);
}

export function alarmOf(id = DEMO_ID) {
  return runInDurableObject(dinerObject(id), (_, { storage }) => storage.getAlarm());
}

/** Moves the clock on, firing the diner's alarm each time that it comes due. */
export async function letTimePass(seconds: number, id = DEMO_ID) {
  const end = Date.now() + seconds * 1000;
  for (let alarm = await alarmOf(id); alarm !== null && alarm <= end; alarm = await alarmOf(id)) {
    passSeconds(Math.max(0, alarm - Date.now()) / 1000);
    await runDurableObjectAlarm(dinerObject(id));
  }
  passSeconds((end - Date.now()) / 1000);
}

export function restartDiner(id = DEMO_ID) {
  return evictDurableObject(dinerObject(id));
}

/** Kills the object in the middle of whatever it is doing. */
export function crashDiner(id = DEMO_ID) {
  return runInDurableObject(dinerObject(id), (_, state) => state.abort("crash")).catch(
    () => undefined,
  );
}

/** Everything in the diner's storage, as text. */
export function storedText(id = DEMO_ID) {
  return runInDurableObject(dinerObject(id), (_, { storage }) => {
    const tables = storage.sql
      .exec(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE '\\_cf%' ESCAPE '\\'",
      )
      .toArray();
    return JSON.stringify([
      [...storage.kv.list()],
      tables.map(({ name }) => storage.sql.exec(`SELECT * FROM "${name}"`).toArray()),
    ]);
  });
}
