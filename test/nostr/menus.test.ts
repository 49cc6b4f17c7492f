import { describe, expect, it } from "vitest";
import { MAX_SEARCHED } from "../../worker/catalog/nostr/scope.ts";
import { sleep } from "../../worker/support/timing.ts";
import { upload } from "../catalog/support.ts";
import { acceptConnection } from "../sandbox/nostr/relay.ts";
import { PROFILE_TAGS, sign } from "../sandbox/nostr/restaurant.ts";
import { bytesOf, callTool } from "../support/clients.ts";
import { configure, passSeconds } from "../support/world.ts";
import { DOWN, idOf, keyOf, nostr, RESTAURANT, setRelays, TestRelay, useNostr } from "./support.ts";

useNostr();

const ours = { restaurant_id: RESTAURANT.id };
const getMenu = (args = {}) => callTool("get_menu", { ...ours, ...args });
const sync = () => callTool("search_nostr_restaurants", {});
const namesOf = ({ sections }) => sections.flatMap(({ dishes }) => dishes.map(({ name }) => name));
const dish = (d, tags = [], options = {}) =>
  sign(30_402, [["d", d], ["title", d], ...tags], "", options);

describe("get_menu", () => {
  it("gives the dishes with only what they declare", async () => {
    const menu = await getMenu();
    expect(menu).toMatchObject({
      vouched_by: "self_published",
      source: { kind: "self_published" },
    });
    expect(menu.sections).toEqual([
      {
        name: "Mains",
        dishes: [
          {
            name: "Ember beets",
            description: "With rye crumbs.",
            price: 17,
            currency: "USD",
            diets: ["vegan"],
            allergens: ["gluten"],
          },
          {
            name: "Mushroom dumplings",
            description: "In broth.",
            price: 19,
            currency: "USD",
            diets: [],
            allergens: null,
          },
          {
            name: "Smoked trout",
            description: "With dill potatoes.",
            price: 24.5,
            currency: "USD",
            diets: ["gluten_free"],
            allergens: ["fish"],
          },
        ],
      },
    ]);
    expect(menu.text).toMatch(/self-published.*may not be all.*\n> Mains:\n> - Ember beets/);
  });

  it("does not believe a diet that the ingredients contradict", async () => {
    await nostr.relay.publish(
      dish("Pesto", [
        ["t", "NutFreeDiet"],
        ["t", "ingredients:Pine Nuts"],
      ]),
      dish("Rice", [
        ["t", "NutFreeDiet"],
        ["price", "free", "USD"],
      ]),
    );
    const menu = await getMenu({ dietary: ["nut_free"] });
    expect([menu.sections, menu.undeclared_dishes]).toEqual([
      [{ name: "Menu", dishes: [{ name: "Rice", diets: ["nut_free"], allergens: null }] }],
      3,
    ]);
  });

  it("follows replacement, deletion and selling out, by the restaurant alone", async () => {
    await getMenu();
    passSeconds(301);
    const deletion = (d, options = {}) =>
      sign(5, [["a", `30402:${RESTAURANT.pubkey}:${d}`]], "", options);
    await nostr.relay.publish(
      dish("beets"),
      deletion("trout"),
      dish("dumplings", [["status", "sold"]]),
      deletion("beets", { key: keyOf(1) }),
    );
    expect(namesOf(await getMenu())).toEqual(["beets"]);
  });

  it.each([
    ["drops a dish whose next version was deleted unseen", "30402", ["Ember beets"]],
    [
      "keeps a dish that is only absent, if something else was deleted",
      "1",
      ["Ember beets", "Smoked trout"],
    ],
  ])("%s", async (_, kind, names) => {
    nostr.relay.events.delete(`30402:${RESTAURANT.pubkey}:dumplings`);
    await getMenu();
    passSeconds(301);
    nostr.relay.events.delete(`30402:${RESTAURANT.pubkey}:trout`);
    await nostr.relay.publish(
      sign(5, [
        ["e", dish("trout").id],
        ["k", kind],
      ]),
    );
    const down = Object.assign(new TestRelay("down"), { fault: DOWN });
    await setRelays([nostr.relay.url, down.url]);
    expect((await getMenu()).total_dishes).toBe(2);
    await setRelays([nostr.relay.url]);
    expect(namesOf(await getMenu())).toEqual(names);
  });

  it.each([
    ["reads on through a relay's pages", (index) => index, 113, undefined],
    ["says so if a second's worth of events is more than a page", () => 0, 103, true],
  ])("%s", async (_, getAge, total_dishes, partial) => {
    nostr.relay.plant(
      ...Array.from({ length: 110 }, (__, index) =>
        dish(`Dish ${index}`, [], { age: getAge(index) }),
      ),
    );
    const menu = await getMenu();
    expect([menu.total_dishes, menu.partial, bytesOf(menu) < 12_000]).toEqual([
      total_dishes,
      partial,
      true,
    ]);
  });

  it("tells no menu from one that could not be read, and keeps what it has", async () => {
    await nostr.relay.publish(sign(0, PROFILE_TAGS, '{"name":"Bare"}', { key: keyOf(1) }));
    const reasons = async () => [
      (await getMenu({ restaurant_id: idOf(keyOf(1)) })).reason,
      (await callTool("search_dishes", { restaurant_id: idOf(keyOf(1)), query: "pie" })).reason,
      (await getMenu({ restaurant_id: idOf(keyOf(2)) })).reason,
    ];
    expect(await reasons()).toEqual(["no_menu", "no_menu", "venue_not_found"]);
    passSeconds(86_400);
    nostr.relay.fault = DOWN;
    expect(await reasons()).toEqual(Array(3).fill("upstream_unavailable"));
    expect(await getMenu()).toMatchObject({
      total_dishes: 3,
      partial: true,
      source: { date: "2036-03-05" },
    });
  });

  it("takes no Nostr id while Nostr is off", async () => {
    configure({ NOSTR_RELAYS: "" });
    expect([(await getMenu()).field, nostr.relay.connections]).toEqual(["restaurant_id", 0]);
  });
});

describe("search_dishes", () => {
  const search = async (args) =>
    (await callTool("search_dishes", args)).dishes.map(
      ({ name, vouched_by }) => `${name}, ${vouched_by}`,
    );

  it("covers one restaurant, a place, or all with Resy's first", async () => {
    await upload(106, { categories: [{ name: "Mains", items: [{ name: "Mushroom pie" }] }] });
    const [pie, dumplings] = ["Mushroom pie, operator", "Mushroom dumplings, self_published"];
    await sync();
    const query = "mushrooms";
    expect(await search({ query })).toEqual([pie, dumplings]);
    expect(await search({ query, ...ours })).toEqual([dumplings]);
    expect(await search({ query, city: "Duluth" })).toEqual([dumplings]);
    expect(await search({ query, city: "New York" })).toEqual([pie]);
    expect(await search({ query: "vegan", ...ours })).toEqual(["Ember beets, self_published"]);
  });

  it("quotes the name that a restaurant gave itself", async () => {
    const { text } = await callTool("search_dishes", { query: "trout", ...ours });
    expect(text).toContain('at "Birch & Brine" (');
  });

  it("says when the relays were not read", async () => {
    nostr.relay.fault = DOWN;
    await sync();
    expect(await callTool("search_dishes", { query: "trout" })).toMatchObject({
      success: true,
      partial: true,
      message: expect.stringContaining("relays could not all be read"),
    });
  });

  it("never waits for a relay if no restaurant is named, and has it read for the next caller", async () => {
    const relay = { isHeldUp: true };
    nostr.relay.fault = async () => {
      while (relay.isHeldUp) await sleep(5);
      return acceptConnection(nostr.relay.core);
    };
    const message = expect.stringContaining("relays are being read");
    const query = "trout";
    expect(await callTool("search_dishes", { query })).toMatchObject({ partial: true, message });
    expect(await callTool("search_offers", {})).toMatchObject({ message });
    expect(await callTool("search_dishes", { query, city: "Duluth" })).toMatchObject({ message });
    relay.isHeldUp = false;
    await expect
      .poll(() => search({ query }), { timeout: 10_000 })
      .toEqual(["Smoked trout, self_published"]);
    expect(nostr.relay.connections).toBe(1);
  });

  it("gives an old copy as partial, but only in a place that it has a restaurant in", async () => {
    await sync();
    const searchLater = async (city) => {
      passSeconds(301);
      const { total, partial } = await callTool("search_dishes", { query: "trout", city });
      await sync();
      return [total, partial];
    };
    expect(await searchLater("Duluth")).toEqual([1, true]);
    expect(await searchLater("New York")).toEqual([0, undefined]);
  });

  it("reads only so many restaurants, and says so", async () => {
    for (let seed = 1; seed <= MAX_SEARCHED; seed += 1)
      nostr.relay.plant(sign(0, PROFILE_TAGS, '{"name":"Bare"}', { key: keyOf(seed) }));
    await sync();
    expect(await callTool("search_offers", {})).toMatchObject({
      partial: true,
      restaurants_searched: MAX_SEARCHED,
      message: expect.stringContaining(`Only ${MAX_SEARCHED} of ${MAX_SEARCHED + 1}`),
    });
  });
});

describe("search_offers", () => {
  it("gives an offer while it is active and within its dates", async () => {
    const soon = String(Date.now() / 1000 + 3600);
    await nostr.relay.publish(
      sign(31_556, [
        ["d", "LATER"],
        ["type", "bogo"],
        ["status", "active"],
        ["valid_from", soon],
      ]),
      sign(31_556, [
        ["d", "VAGUE"],
        ["status", "active"],
        ["valid_until", "spring"],
      ]),
    );
    const early = { name: "Code EARLY", types: ["happy_hour"], self_published: true, ...ours };
    for (const args of [ours, {}, { city: "Duluth", type: "happy_hour" }])
      expect((await callTool("search_offers", args)).offers).toMatchObject([early]);
    expect((await callTool("search_offers", { city: "Chicago" })).offers).toEqual([]);

    passSeconds(3600);
    await nostr.relay.publish(
      sign(31_556, [
        ["d", "EARLY"],
        ["status", "inactive"],
      ]),
    );
    const result = await callTool("search_offers", ours);
    expect([result.offers, result.text]).toMatchObject([
      [{ name: "Code LATER" }],
      expect.stringContaining("self-published"),
    ]);
    passSeconds(3600);
    nostr.relay.fault = DOWN;
    expect(await callTool("search_offers", ours)).toMatchObject({ total: 1, partial: true });
  });
});
