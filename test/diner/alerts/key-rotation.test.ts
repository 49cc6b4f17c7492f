import { runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { getConfig, parseConfig } from "../../../worker/config.ts";
import { listDinerIds } from "../../../worker/diner/account/diner-index.ts";
import { admin } from "../../catalog/support.ts";
import { nostr, requestingDiner, startRelay } from "../../nostr/support.ts";
import { openAccount } from "../../support/browser.ts";
import {
  DEMO_ID,
  dinerObject,
  letTimePass,
  restartDiner,
  signIn,
  storedText,
} from "../../support/diner.ts";
import { configure, fetchWorker, useWorld } from "../../support/world.ts";
import { openDays, RECEIVER, receiver, useReceiver, watchingDiner } from "../watches/support.ts";

useWorld();
useReceiver();

const OLD_KEY = env.ENCRYPTION_KEY;
const NEW_KEY = Buffer.alloc(32, "new").toString("base64");
const OTHER_KEY = Buffer.alloc(32, "other").toString("base64");
const INDEX_KEY = `diner:${DEMO_ID}`;

const keys = (key, previous = "") => ({ ENCRYPTION_KEY: key, ENCRYPTION_KEY_PREVIOUS: previous });
const vaultWith = (...both) => parseConfig({ ...env, ...keys(...both) }).signIn.vault;
const readRotation = async () => (await admin("")).body.key_rotation;

/** Changes the secrets as Cloudflare does: the object stops, and has them when it next starts. */
async function setKeys(key: string, previous?: string) {
  configure(keys(key, previous));
  await runInDurableObject(dinerObject(), (diner) => {
    const { signIn: settings } = getConfig(diner.env);
    settings.vault = vaultWith(key, previous);
    onTestFinished(() => void (settings.vault = vaultWith(OLD_KEY)));
  });
  await restartDiner();
}

/** Leaves the diner as version 0.1.0 stored them. */
async function removeFromIndex() {
  await env.OAUTH_KV.delete(INDEX_KEY);
  await runInDurableObject(dinerObject(), (_, { storage }) => storage.kv.delete("index:listed"));
}

async function stubKv(method: string, replacement) {
  const kv = await runInDurableObject(dinerObject(), (diner) => diner.env.OAUTH_KV);
  const real = kv[method].bind(kv);
  const spy = vi
    .spyOn(kv, method)
    .mockImplementation((key, ...rest) =>
      key === INDEX_KEY ? replacement(() => real(key, ...rest)) : real(key, ...rest),
    );
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe("a rotation", () => {
  it("does not lose the alert of a watch that is running", async () => {
    await (await watchingDiner()).watch();
    await setKeys(NEW_KEY, OLD_KEY);
    await letTimePass(600);
    await setKeys(NEW_KEY);
    openDays([2]);
    await letTimePass(3600);
    expect(receiver.requests).toHaveLength(1);
  });

  it("moves the Nostr key, so that an answer can still be read", async () => {
    await startRelay();
    const diner = await requestingDiner();
    await diner.request();
    await setKeys(NEW_KEY, OLD_KEY);
    await storedText();
    await setKeys(NEW_KEY);
    await letTimePass(60);
    expect(receiver.requests.map(({ body }) => JSON.parse(body).status)).toEqual(["confirmed"]);
  });

  it("keeps a Nostr key that does not open while a request depends on it", async () => {
    await startRelay();
    await (await requestingDiner()).request();
    await setKeys(OTHER_KEY);
    const diner = await requestingDiner();
    expect((await diner.call("list_table_requests")).partial).toBe(true);
    expect((await diner.request({ time: "12:00" })).message).toContain("ENCRYPTION_KEY_PREVIOUS");
    await setKeys(OTHER_KEY, OLD_KEY);
    expect([(await diner.latest()).status, nostr.inbox.length]).toEqual(["confirmed", 1]);
  });

  it("moves the token and channel of an idle diner who has no app", async () => {
    await (await openAccount()).submit("channel", { kind: "slack", url: RECEIVER });
    expect(await readRotation()).toBeNull();
    await setKeys(NEW_KEY, OLD_KEY);
    expect(await readRotation()).toMatchObject({
      previous_key_can_go: true,
      diners: { moved: 1, pending: 0, unreadable: 0 },
    });
    await setKeys(NEW_KEY);
    expect(await dinerObject().isConnected()).toBe(true);
    expect((await (await openAccount()).submit("test-channel")).html).toContain("was delivered");
  });

  it("gives a booking's confirmation a calendar link that works", async () => {
    const { prepare, make, call } = await signIn();
    const quote = await prepare();
    await make(quote, { accept_fees: true });
    await setKeys(NEW_KEY, OLD_KEY);
    await readRotation();
    await setKeys(NEW_KEY);
    const { reservation } = await call("reservation_confirmation", { quote_id: quote.quote_id });
    expect((await fetchWorker(reservation.calendar_url)).status).toBe(200);
  });

  it("finds a diner from before the index by their grant", async () => {
    await signIn();
    await removeFromIndex();
    await setKeys(NEW_KEY, OLD_KEY);
    expect((await readRotation()).diners.moved).toBe(1);
  });

  it("admits to diners that it cannot know, and knows them once they are active", async () => {
    await openAccount();
    await removeFromIndex();
    await setKeys(NEW_KEY, OLD_KEY);
    expect(await readRotation()).toMatchObject({
      diners: { moved: 0 },
      message: expect.stringContaining("is not known"),
    });
    await dinerObject().profile();
    expect((await readRotation()).diners.moved).toBe(1);
  });

  it("reports secrets that neither key opens, to the operator and the diner", async () => {
    await watchingDiner();
    await setKeys(NEW_KEY, OTHER_KEY);
    expect(await readRotation()).toMatchObject({
      diners: { unreadable: 1 },
      message: expect.stringContaining("Neither key opens"),
    });
    expect((await openAccount()).page.html).toContain("your channel cannot be read");
  });

  it("does not overwrite a value that changes while it is sealed again", async () => {
    let stored = await vaultWith(OLD_KEY).seal("test", "old");
    const write = (fresh) => (stored = fresh);
    const resealing = vaultWith(NEW_KEY, OLD_KEY).reseal("test", () => stored, write);
    stored = "newer";
    await resealing;
    expect(stored).toBe("newer");
  });
});

describe("the old key must stay", () => {
  it("until there is a new one", async () => {
    configure(keys(OLD_KEY, OLD_KEY));
    expect((await readRotation()).previous_key_can_go).toBe(false);
  });

  it("while a diner's object has the secrets from before", async () => {
    await signIn();
    await setKeys(OLD_KEY, OLD_KEY);
    configure(keys(NEW_KEY, OLD_KEY));
    expect(await readRotation()).toMatchObject({
      previous_key_can_go: false,
      diners: { pending: 1 },
    });
  });

  it("while a diner's object fails", async () => {
    await signIn();
    const broken = { reseal: () => Promise.reject(new Error("overloaded")) };
    configure({ ...keys(NEW_KEY, OLD_KEY), DINER: { getByName: () => broken } });
    expect((await readRotation()).previous_key_can_go).toBe(false);
  });
});

describe("the index of diners", () => {
  it("is read to its last page", async () => {
    for (const id of ["1", "2", "3"]) await env.OAUTH_KV.put(`diner:${id}`, "");
    const OAUTH_KV = { list: (options) => env.OAUTH_KV.list({ ...options, limit: 2 }) };
    expect(await listDinerIds({ OAUTH_KV })).toEqual(["1", "2", "3"]);
  });

  it.each([
    ["fails", () => Promise.reject(new Error("KV is down"))],
    ["is slow", () => scheduler.wait(2500).then(() => Promise.reject(new Error("late")))],
  ])("does not stop a sign-in if KV %s, and is written at the next start", async (_, put) => {
    const warnings = vi.spyOn(console, "warn");
    const spy = await stubKv("put", put);
    expect((await openAccount()).page.html).toContain("Connected apps");
    expect(JSON.stringify(warnings.mock.calls.at(-1))).toMatch(/KV (is down|did not answer)/);
    spy.mockRestore();
    await restartDiner();
    await dinerObject().profile();
    expect(await listDinerIds(env)).toEqual([DEMO_ID]);
  });

  it("is not written again at each start", async () => {
    await openAccount();
    const put = vi.fn();
    await stubKv("put", put);
    await restartDiner();
    await dinerObject().profile();
    expect(put).not.toHaveBeenCalled();
  });

  it("leaves the diner able to delete everything again if KV fails", async () => {
    const browser = await openAccount();
    const spy = await stubKv("delete", () => Promise.reject(new Error("KV is down")));
    expect((await browser.submit("delete")).status).toBe(500);
    spy.mockRestore();
    await browser.open("/account");
    await browser.submit("delete");
    expect(await listDinerIds(env)).toEqual([]);
  });

  it("keeps nothing of a diner who deletes everything, even after a slow write", async () => {
    await stubKv("put", (write) => scheduler.wait(2500).then(write));
    await (await openAccount()).submit("delete");
    await scheduler.wait(600);
    await restartDiner();
    expect(await storedText()).not.toContain("index:");
    expect(await listDinerIds(env)).toEqual([]);
  });
});
