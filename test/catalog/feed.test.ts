import { reset, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { callTool } from "../support/clients.ts";
import { configure, RESY, rewrite, SANDBOX_KEY, useWorld, world } from "../support/world.ts";
import { admin, catalogObject, feed, nextAlarm, send } from "./support.ts";

useWorld();

/** Written from ChatGPT's contract, not from our own types. */
const contract = z.object({
  checksum: z.boolean(),
  next_page_token: z.string().nullable().optional(),
  businesses: z.array(
    z.object({
      id: z.string().min(1),
      name: z.string().min(1),
      address: z.union([
        z.string(),
        z.object({ line1: z.string(), locality: z.string(), formatted: z.string() }),
      ]),
      location: z.object({
        latitude: z.number().min(-90).max(90),
        longitude: z.number().min(-180).max(180),
      }),
      phone_number: z.e164(),
      website_url: z.url(),
      platform_url: z.url(),
    }),
  ),
});

const idsOf = ({ body }) => body.businesses.map((business) => business.id);
const progress = async () => (await admin("")).body.feed.sync;

async function synced() {
  await feed();
  await nextAlarm();
  return feed();
}

describe("access", () => {
  it("is off without FEED_TOKEN, and needs it otherwise", async () => {
    expect([
      (await send("/v1/businesses")).status,
      (await send("/v1/businesses", "admin-token")).status,
    ]).toEqual([401, 401]);
    expect([
      (await send("/admin", "feed-token")).status,
      (await send("/admin/doctor")).status,
    ]).toEqual([401, 401]);
    configure({ FEED_TOKEN: "", ADMIN_TOKEN: "" });
    expect([(await feed()).status, (await admin("")).status, world.takeRequests()]).toEqual([
      404,
      404,
      [],
    ]);
  });

  it("starts by itself, and answers 503 rather than an empty list until it is whole", async () => {
    const first = await feed();
    expect([first.status, first.headers.get("Retry-After"), (await progress()).state]).toEqual([
      503,
      "60",
      "running",
    ]);
    await nextAlarm();
    expect(await progress()).toMatchObject({
      state: "done",
      steps_done: 9,
      steps_total: 9,
      left_out: { not_found: 1 },
    });
  });
});

describe("records", () => {
  it("meets the contract, covers only its sources, and each id opens", async () => {
    const page = await synced();
    expect(contract.parse(page.body).businesses).toHaveLength(4);
    expect(idsOf(page)).toEqual(["102", "126", "127", "128"]);
    expect(page.body.businesses[3]).toMatchObject({
      phone_number: "+442079460128",
      address: { formatted: "128 Orchard Row, London, England E1 6AN, GB" },
    });
    for (const restaurant_id of idsOf(page))
      expect((await callTool("restaurant_reservation", { restaurant_id })).success).toBe(true);
  });

  it("puts phones in E.164, falls back to the Resy page, and counts what it leaves out", async () => {
    const contacts = {
      102: { phone_number: "(212) 555-0102" },
      126: { phone_number: "" },
      127: { phone_number: "+10000000000" },
      128: { phone_number: "020 7946 0128" },
    };
    rewrite("/3/venue", (venue) => Object.assign(venue, { contact: contacts[venue.id?.resy] }));
    const { businesses } = (await synced()).body;
    expect(businesses).toMatchObject([
      { phone_number: "+12125550102", website_url: `${RESY}/cities/new-york-ny/venues/misi` },
      { phone_number: "+442079460128" },
    ]);
    expect((await progress()).left_out.no_phone_number).toBe(2);
  });
});

describe("pagination", () => {
  it("gives the same list in each style, across several of Resy's pages", async () => {
    world.resy.set({ extraRestaurants: 80 });
    await synced();
    const all = idsOf(await feed("limit=1000"));
    expect(all).toHaveLength(84);
    const pages = [
      await feed("page=1&page_size=50"),
      await feed("page=2&page_size=50"),
      await feed("page=3&page_size=50"),
    ];
    expect([pages.flatMap(idsOf), pages[1].body]).toMatchObject([
      all,
      { page: 2, page_size: 50, total_pages: 2, next_page_token: null },
    ]);
    expect(await feed("offset=83&limit=5").then(({ body }) => body)).toMatchObject({
      offset: 83,
      limit: 5,
      total: 84,
      businesses: [{ id: all[83] }],
    });
    expect(idsOf(await feed(`next_page_token=${pages[0].body.next_page_token}`))).toEqual(
      all.slice(50),
    );
  });

  it("keeps a token walk on its own feed across a sync, and ends it a day later", async () => {
    await synced();
    const first = (await feed("page_size=1")).body;
    world.resy.set({ restaurants: { 126: { name: "Renamed" } } });
    await nextAlarm();
    const walk = `next_page_token=${first.next_page_token}`;
    expect((await feed(walk)).body).toMatchObject({
      changes_token: first.changes_token,
      businesses: [{ name: "Smørrebrød Hall" }],
    });
    expect((await feed()).body.businesses[1].name).toBe("Renamed");
    await nextAlarm();
    expect(await feed(walk)).toMatchObject({ status: 400, body: { field: "next_page_token" } });
  });

  it("has checksum false only for the current token, which an unchanged sync keeps", async () => {
    const { checksum, changes_token } = (await synced()).body;
    const checksumFor = async (token) => (await feed(`changes_token=${token}`)).body.checksum;
    await nextAlarm();
    expect([checksum, await checksumFor("other"), await checksumFor(changes_token)]).toEqual([
      true,
      true,
      false,
    ]);
    world.resy.set({ restaurants: { 102: { name: "Misi Again" } } });
    expect((await admin("/feed/sync", { method: "POST" })).status).toBe(202);
    await nextAlarm();
    expect(await checksumFor(changes_token)).toBe(true);
  });

  it.each([
    ["page=0", "page"],
    ["page_size=1001", "page_size"],
    ["offset=-1", "offset"],
    ["limit=ten", "limit"],
    ["page=1&offset=5", "page, offset"],
    ["next_page_token=abc", "next_page_token"],
  ])("refuses %s, naming %s", async (query, field) => {
    expect(await feed(query)).toMatchObject({ status: 400, body: { field } });
  });
});

describe("a sync that goes wrong", () => {
  it("ends with the same feed when it is interrupted at any step", async () => {
    const expected = (await synced()).body;
    const requests = world.takeRequests().length;
    for (let step = 0; step < requests; step += 1) {
      await reset();
      await env.CACHE.put("api_key:extracted", SANDBOX_KEY);
      const state = { seen: 0, isHeld: false };
      world.intercept = async () => {
        if (state.seen++ !== step) return;
        state.isHeld = true;
        while (state.isHeld) await scheduler.wait(5);
      };
      await feed();
      const dying = nextAlarm().catch(() => undefined);
      await vi.waitUntil(() => state.isHeld, 10_000);
      await runInDurableObject(catalogObject(), (_, object) => object.abort("crash")).catch(
        () => undefined,
      );
      state.isHeld = false;
      await dying;
      expect((await feed()).status).toBe(503);
      await nextAlarm();
      expect((await feed()).body).toEqual(expected);
    }
  }, 90_000);

  it.each([500, 429, "block_page"])(
    "keeps the old feed while Resy answers %s, and then finishes",
    async (reply) => {
      const before = (await synced()).body;
      world.resy.set({ faults: [{ reply }], restaurants: { 127: { name: "Renamed" } } });
      for (let alarms = 0; alarms < 3; alarms += 1) await nextAlarm();
      expect([(await feed()).body, await progress()]).toMatchObject([
        before,
        { state: "running", error: expect.any(String) },
      ]);
      world.resy.set({ faults: [] });
      while ((await progress()).state === "running") await nextAlarm();
      expect((await feed()).body.businesses.map(({ name }) => name)).toEqual([
        "Misi",
        "Smørrebrød Hall",
        "Renamed",
        "The Wren & Barrow",
      ]);
    },
  );

  it("removes a restaurant when its own record has gone, not when a page drops it or it cannot be read", async () => {
    await synced();
    rewrite("/3/venuesearch/search", ({ search }) => search.hits.splice(0));
    world.resy.set({
      faults: [
        { match: ["id=127"], reply: 404 },
        { match: ["id=102"], reply: { json: {} } },
      ],
    });
    await nextAlarm();
    expect(idsOf(await feed())).toEqual(["102", "126", "128"]);
  });

  it("is not held up for good by one new venue that always fails", async () => {
    world.resy.set({ faults: [{ match: ["id=127"], reply: 500 }] });
    await feed();
    while ((await progress()).state === "running") await nextAlarm();
    expect([idsOf(await feed()), (await progress()).left_out.unreadable]).toEqual([
      ["102", "126", "128"],
      1,
    ]);
  });

  it("never begins with an empty feed because every venue was left out", async () => {
    world.resy.set({ faults: [{ match: ["/3/venue?"], reply: 404 }] });
    await feed();
    await nextAlarm();
    expect([(await feed()).status, (await progress()).state]).toEqual([503, "failed"]);
  });

  it("publishes nothing when most venues vanish at once", async () => {
    const before = (await synced()).body;
    world.resy.set({ faults: [{ match: ["/3/venue?"], reply: 404 }] });
    await nextAlarm();
    expect([(await feed()).body, (await progress()).state]).toEqual([before, "failed"]);
  });
});
