/** Real Resy answers, through /mcp. Calls that nobody recorded get stand-ins. */
import { describe, expect, it, vi } from "vitest";
import { bytesOf, connect, GENERATIONS } from "../support/clients.ts";
import { useWorld, world } from "../support/world.ts";
import { recording } from "./recordings.ts";

useWorld();

function replay(now: string, bodies: Record<string, unknown>) {
  vi.setSystemTime(new Date(now));
  world.intercept = (request) => {
    const body = bodies[new URL(request.url).pathname];
    return body ? Response.json(body) : new Response("Not recorded", { status: 500 });
  };
}

/** Stands in for /3/venue, from what a find or a search hit says of the venue. */
function standInVenue({ id, name, url_slug, location }) {
  const locale = { time_zone: location.time_zone ?? "EST5EDT", currency: "USD" };
  return {
    id,
    name,
    url_slug,
    locale,
    location: { code: location.code, url_slug: location.url_slug },
  };
}

function replayFind(name: string, now: string, calendar?: object) {
  const find = recording(name);
  const { venue } = find.results.venues[0];
  replay(now, { "/4/find": find, "/3/venue": standInVenue(venue), "/4/venue/calendar": calendar });
  return { restaurant_id: venue.id.resy, date: find.query.day, party_size: 2 };
}

describe.each(GENERATIONS)("with the %s client", (generation) => {
  const call = async (tool, args) => (await connect(generation)).call(tool, args);

  it("gives Pizzeria Stella's 57 slots", async () => {
    const question = replayFind("find-pizzeria-stella-2024", "2024-11-01T15:00:00Z");
    const result = await call("check_availability", { ...question, limit: 200 });
    expect([result.total_slots, result.slots.length]).toEqual([57, 57]);
    expect(result.slots[0]).toMatchObject({
      start_iso: "2024-11-07T12:00:00-05:00",
      seating_type: "Inside",
      slot_token: "rgs://resy/65615/1844312/3/2024-11-07/2024-11-07/12:00:00/2/Inside",
      price_per_person: null,
    });
    const brief = await call("check_availability", question);
    expect(brief.slots).toHaveLength(20);
    expect(bytesOf(brief)).toBeLessThan(12_000);
  });

  it("gives Au Cheval's 21, with 2.29 due a guest", async () => {
    const question = replayFind("find-au-cheval-2023", "2023-04-20T15:00:00Z");
    const { slots } = await call("check_availability", { ...question, limit: 200 });
    expect(slots.map((slot) => [slot.price_per_person, slot.cancellation_fee])).toEqual(
      Array.from({ length: 21 }, () => [2.29, null]),
    );
    expect(slots[0].start_iso).toBe("2023-04-29T11:00:00-04:00");
    expect(slots[0].deep_link).toMatch(/\/cities\/ny\/au-cheval-nyc\?date=2023-04-29&seats=2$/);
  });

  it("predicts the very moment at which Au Cheval's day went on sale", async () => {
    const find = recording("find-au-cheval-2023");
    const [entry] = find.results.venues;
    const onSale = entry.slots.splice(0)[0].market.date.on * 1000;
    // Stand-ins for six days before that: no slots, and the horizon of 13 days that it implies.
    const calendar = { scheduled: [], last_calendar_day: "2023-04-23" };
    replay("2023-04-10T15:00:00Z", {
      "/4/find": find,
      "/3/venue": standInVenue(entry.venue),
      "/4/venue/calendar": calendar,
    });
    const result = await call("check_availability", {
      restaurant_id: 5769,
      date: "2023-04-29",
      party_size: 2,
    });
    expect(result.next_publish_date_iso).toBe("2023-04-16T09:00:00-04:00");
    expect(Date.parse(result.next_publish_date_iso)).toBe(onSale);
  });

  it.each([
    ["sold-out", "2023-03-05", { sold_out: true, waitlist_available: false }],
    ["closed", "2023-03-05", { sold_out: false, reason: "closed" }],
    [
      undefined,
      "2023-02-26",
      { reason: "outside_publish_window", next_publish_date_iso: "2023-02-15T09:00:00-05:00" },
    ],
  ])(
    "finds no slots at Monkey Bar, and explains them by a calendar that says %s",
    async (reservation, last_calendar_day, expected) => {
      const scheduled = reservation ? [{ date: "2023-02-28", inventory: { reservation } }] : [];
      const question = replayFind("find-monkey-bar-no-slots-2023", "2023-02-13T15:00:00Z", {
        scheduled,
        last_calendar_day,
      });
      expect(await call("check_availability", question)).toMatchObject({
        success: true,
        slots: [],
        ...expected,
      });
    },
  );

  it("resolves Misi to 3015, not to the first hit", async () => {
    const search = recording("search-misi-2023");
    replay("2023-02-13T15:00:00Z", { "/3/venuesearch/search": search });
    const replayed = world.intercept;
    world.intercept = (request) => {
      const id = Number(new URL(request.url).searchParams.get("id"));
      const hit = search.search.hits.find((candidate) => candidate.id.resy === id);
      return hit ? Response.json(standInVenue(hit)) : replayed(request);
    };
    for (const city of ["New York", null]) {
      expect((await call("get_restaurant", { restaurant: "Misi", city })).venue.venue_id).toBe(
        3015,
      );
    }
  });

  describe("New York's search with tables", () => {
    async function searchFor(party_size) {
      replay("2026-09-27T12:00:00Z", {
        "/3/venuesearch/search": recording("search-availability-nyc-2026.trimmed"),
      });
      const { restaurants } = await call("search_restaurants", {
        city: "NYC",
        date: "2026-10-22",
        party_size,
      });
      return Object.fromEntries(restaurants.map((restaurant) => [restaurant.name, restaurant]));
    }
    const fees = ({ slots }) => slots.map((slot) => slot.cancellation_fee);

    it("shows Le Gratin's cancellation fee for five guests and none for two", async () => {
      expect(fees((await searchFor(5))["Le Gratin"])).toEqual([50, 50, 50]);
      expect(fees((await searchFor(2))["Le Gratin"])).toEqual([null, null, null]);
    });

    it("shows icca as a Tock listing", async () => {
      const { icca } = await searchFor(2);
      expect(icca).toMatchObject({
        booking_platform: "tock",
        status: "restricted",
        slots: [],
        booking_url: expect.stringContaining("exploretock.com/icca"),
      });
      expect(icca.restricted_slots.map((slot) => slot.start_iso)).toEqual([
        "2026-10-22T17:30:00-04:00",
        "2026-10-22T18:00:00-04:00",
      ]);
    });

    it("trims Artesano's labels, and gives each its own fee", async () => {
      const { slots } = (await searchFor(2)).Artesano;
      expect(slots.map((slot) => [slot.seating_type, slot.cancellation_fee])).toEqual([
        ["Dining", 25],
        ["Dinner", 25],
        ["Patio", null],
      ]);
    });
  });

  it("reads Brooklyn Chop House's venue, calendar and find together", async () => {
    replay("2026-09-27T12:00:00Z", {
      "/3/venue": recording("venue-brooklyn-chop-house-2026"),
      "/4/find": recording("find-brooklyn-chop-house-2026.trimmed"),
      "/4/venue/calendar": recording("calendar-2026"),
    });
    const ask = (args) =>
      call("check_availability", { restaurant_id: 87134, party_size: 2, ...args });
    expect(await ask({ date: "2026-10-22" })).toMatchObject({
      venue: {
        address: { street: "150 Nassau St", postal_code: "10038" },
        rating: 4.1,
        price_range: "$$$",
        cuisines: ["Steakhouse"],
        max_covers: 6,
      },
      slots: [{ start_iso: "2026-10-22T22:00:00-04:00", cancellation_policy: null }],
    });
    expect(await ask({ date: "2026-11-02", end_date: "2026-11-04" })).toMatchObject({
      reason: "outside_publish_window",
      next_publish_date_iso: "2026-09-29",
    });
  });

  it("reads Astoria's trimmed venue and search", async () => {
    replay("2026-09-27T12:00:00Z", {
      "/3/venue": recording("venue-astoria-dc-2026.trimmed"),
      "/3/venuesearch/search": recording("search-astoria-2026.trimmed"),
    });
    const { venue } = await call("get_restaurant", { restaurant: "resy.com/cities/dc/astoria-dc" });
    expect(venue).toMatchObject({ venue_id: 49716, address: { street: "1521 17th St. NW" } });
    expect(venue.phone).toBeUndefined();
    expect((await call("get_restaurant", { restaurant: "Astoria", city: "DC" })).reason).toBe(
      "venue_not_found",
    );
    expect(
      (await call("search_restaurants", { city: "ny", neighborhood: "Astoria" })).restaurants,
    ).toHaveLength(3);
  });

  it.each([
    ["A Coruna", "A Coruña, Spain"],
    ["abilene, texas", "Abilene, TX"],
  ])("finds %s in the city list", async (city, area) => {
    replay("2026-09-27T12:00:00Z", {
      "/3/location/config": recording("locations-2026.trimmed"),
      "/3/venuesearch/search": recording("search-astoria-2026.trimmed"),
    });
    expect(await call("search_restaurants", { city })).toMatchObject({ area, restaurants: [] });
  });
});
