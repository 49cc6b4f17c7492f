import { runInDurableObject } from "cloudflare:test";
import { expect, it } from "vitest";
import { judgeOffer } from "../../worker/catalog/offers/validity.ts";
import { bytesOf, callTool } from "../support/clients.ts";
import { day, passSeconds, START, TODAY, useWorld, world } from "../support/world.ts";
import { catalogObject, upload } from "./support.ts";

useWorld();

const search = (args = {}) => callTool("search_offers", args);
const listNames = ({ offers }) => offers.map(({ name }) => name);
const uploadOffers = (id, ...makesOffer) =>
  upload(id, { "@type": "Restaurant", makesOffer, hasMenu: { hasMenuItem: { name: "Pie" } } });

it("reads a restaurant's site, and leaves out an offer that has ended", async () => {
  const result = await search({ restaurant: "Misi", city: "NYC", type: "happy hour" });
  expect(result.offers).toEqual([
    {
      name: "Aperitivo",
      description: "Half-price spritzes until six",
      types: ["happy_hour", "discount"],
      restaurant_id: "102",
      restaurant_name: "Misi",
      as_of: TODAY,
    },
  ]);
  expect(result.text).toContain('"Aperitivo: Half-price spritzes until six" · at Misi');
});

it("names the restaurants that it covers, and asks nobody", async () => {
  expect((await search({ city: "NYC" })).message).toContain("so they are unknown");
  // The first has offers, the second a site without any, and the third forbids reading.
  for (const restaurant_id of [102, 106, 120]) await search({ restaurant_id });
  await upload(103, { items: [{ name: "Pie" }] });
  await uploadOffers(124, { name: "Taco Tuesday" });
  world.takeRequests();
  const result = await search({ city: "NYC", type: "coupon" });
  expect(result).toMatchObject({ total: 0, other_offers: 1, restaurants_searched: 2 });
  expect(result.text).toContain("(Misi, Three Moons)");
  expect([listNames(await search()), world.takeRequests()]).toEqual([
    ["Aperitivo", "Taco Tuesday"],
    [],
  ]);
  passSeconds(31 * 86_400);
  expect(listNames(await search())).toEqual(["Taco Tuesday"]);
});

it("does not say none for a site that it could not read", async () => {
  expect(await search({ restaurant_id: 120 })).toMatchObject({
    restaurants_searched: 0,
    message: expect.stringContaining("unknown"),
  });
  world.resy.set({ faults: [{ match: ["/sites/"], reply: 503 }] });
  expect((await search({ restaurant_id: 102 })).reason).toBe("upstream_unavailable");
});

it("does not call an offer current when its site has been down for a month", async () => {
  await search({ restaurant_id: 102 });
  world.resy.set({ faults: [{ match: ["/sites/"], reply: 503 }] });
  passSeconds(5 * 86_400);
  expect((await search({ restaurant_id: 102 })).offers).toMatchObject([{ as_of: TODAY }]);
  passSeconds(26 * 86_400);
  expect(await search({ restaurant_id: 102 })).toMatchObject({
    reason: "upstream_unavailable",
    message: expect.stringContaining("too old"),
  });
});

it("goes by the restaurant's clock", async () => {
  await uploadOffers(
    102,
    { name: "Today", validThrough: TODAY },
    { name: "Tomorrow", validFrom: day(1) },
    { name: "Until nine", validThrough: `${day(1)}T02:00:00Z` },
    { name: "Until eleven", validThrough: `${TODAY}T23:00` },
    { name: "Vague", validThrough: "spring" },
    { name: "Withdrawn", availability: "https://schema.org/Discontinued" },
  );
  expect((await search()).offers[1]).toMatchObject({ name: "Until nine", valid_through: TODAY });
  // It is 22:00 in New York, and already tomorrow in UTC.
  passSeconds(12 * 3600);
  for (const result of [await search(), await search({ restaurant_id: 102 })]) {
    expect(listNames(result)).toEqual(["Today", "Until eleven"]);
    expect(result.message).toContain("dates are unclear: 1");
  }
  passSeconds(2 * 3600);
  expect(listNames(await search())).toEqual(["Tomorrow"]);
});

it.each([
  [TODAY, "unknown"],
  [day(1), "current"],
  [day(-2), "not_current"],
])("without a time zone, judges an offer through %s as %s", (valid_through, verdict) => {
  expect(judgeOffer({ name: "A", valid_through }, undefined, Date.parse(START))).toBe(verdict);
});

it("finds offers that were stored without their restaurant", async () => {
  await uploadOffers(102, { name: "Today", validThrough: TODAY });
  await runInDurableObject(catalogObject(), (_, { storage }) => {
    storage.sql.exec("UPDATE menus SET json = json_remove(json, '$.restaurant')");
  });
  expect(listNames(await search({ city: "NYC" }))).toEqual(["Today"]);
});

it("takes a declared type over the words, and does not call gluten-free a gift", async () => {
  await uploadOffers(
    102,
    { name: "Gluten-free night" },
    { name: "Cage-free brunch", description: "Soy free, with free-flowing wine" },
    { name: "Save 20%" },
    { name: "Half-priced wine" },
    { name: "Free dessert" },
    { name: "Free hour", category: "happy-hour" },
  );
  expect(listNames(await search({ type: "free_item" }))).toEqual(["Free dessert"]);
  expect(listNames(await search({ type: "discount" }))).toEqual(["Save 20%", "Half-priced wine"]);
});

it("stays under 12 kB, and says that there are more", async () => {
  await uploadOffers(
    102,
    ...Array.from({ length: 50 }, (_, index) => ({
      name: `Offer ${index}`,
      description: "a".repeat(200),
    })),
  );
  const result = await search();
  expect([result.total, bytesOf(result) < 12_000]).toEqual([50, true]);
  expect(result.message).toContain(`the first ${result.offers.length}`);
});
