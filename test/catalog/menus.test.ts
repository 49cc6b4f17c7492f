import { describe, expect, it } from "vitest";
import { isApiPath } from "../sandbox/api-path.ts";
import { bytesOf, callTool } from "../support/clients.ts";
import { FRIDAY, passSeconds, RESY, rewrite, useWorld, world } from "../support/world.ts";
import { admin, send, upload } from "./support.ts";

useWorld();

const menuOf = (restaurant_id, args = {}) => callTool("get_menu", { restaurant_id, ...args });
const dishesOf = (result) => result.sections.flatMap((section) => section.dishes);
const namesOf = (dishes) => dishes.map((dish) => dish.name);
const siteRequests = () => world.takeRequests().filter((path) => !isApiPath(path));

const PAD_THAI = {
  name: "Pad Thai",
  description: "Rice noodles",
  price: 14.99,
  currency: "USD",
  dietary: { vegetarian: true, vegan: false },
  allergens: ["peanuts", "soy"],
};
const protocolMenu = (...items) => ({ categories: [{ name: "Mains", items }] });

describe("a restaurant's own site", () => {
  it("gives dishes, prices, declared diets and allergens, with source and date, and is read once in days", async () => {
    const result = await menuOf(102);
    expect(result.source).toEqual({
      kind: "website",
      url: `${RESY}/sites/misi/menu`,
      date: "2036-03-05",
      method: "json_ld",
    });
    expect(dishesOf(result)).toMatchObject([
      {
        name: "Charred leeks",
        description: "Hazelnuts & sherry vinegar",
        price: 16,
        diets: ["vegan", "gluten_free"],
        allergens: ["tree nuts"],
      },
      { price: 14.5 },
      { diets: ["vegetarian"], allergens: null },
      { name: "Garden spaghetti", diets: [] },
      { price_text: "Market price" },
    ]);
    expect(result.text).toContain(
      "Garden spaghetti · A vegan favourite, though the menu declares nothing · 22 USD · diets unknown · allergens unknown",
    );
    expect(siteRequests()).toEqual(["/robots.txt", "/sites/misi/", "/sites/misi/menu"]);
    passSeconds(2 * 86_400);
    await menuOf(102);
    expect(siteRequests()).toEqual([]);
  });

  it("counts a diet only where it is declared, and reports the rest as unknown", async () => {
    const result = await menuOf(102, { dietary: "Vegan" });
    expect([namesOf(dishesOf(result)), result.undeclared_dishes]).toEqual([["Charred leeks"], 2]);
    expect((await menuOf(102, { dietary: ["nut-free"] })).sections).toEqual([]);
    expect((await menuOf(102, { dietary: "paleo" })).field).toBe("dietary");
  });

  it("reads past a broken block, nested sections, a linked page and a legacy encoding", async () => {
    expect((await menuOf(103)).sections).toMatchObject([{ name: "Dinner / Soups" }]);
    expect(dishesOf(await menuOf(105))).toMatchObject([{ name: "Crème brûlée", price: 11.5 }]);
  });

  it("says so, with the link, where there is no menu or robots.txt forbids it", async () => {
    expect(await menuOf(106)).toMatchObject({
      success: true,
      reason: "no_menu",
      website: `${RESY}/sites/three-moons/`,
    });
    world.takeRequests();
    expect((await menuOf(120)).message).toContain("robots.txt");
    expect(siteRequests()).toEqual(["/robots.txt"]);
  });

  it("does not call a site that is down menuless, and keeps what it last said", async () => {
    await menuOf(102);
    world.resy.set({ faults: [{ match: ["/sites/"], reply: 503 }] });
    expect((await menuOf(103)).reason).toBe("upstream_unavailable");
    passSeconds(4 * 86_400);
    expect(await menuOf(102)).toMatchObject({ total_dishes: 5, source: { date: "2036-03-05" } });
  });

  it.each([
    ["a private address", () => Response.redirect("https://10.0.0.1/"), "public https", 1],
    ["itself, for ever", (url) => Response.redirect(`${url}x`), "redirects too many", 4],
    [
      "a page that robots.txt forbids",
      () => Response.redirect(`${RESY}/sites/gatehouse/`),
      "robots.txt",
      1,
    ],
    [
      "nothing, with a body over 2 MB",
      () => new Response(" ".repeat(2 * 1024 * 1024 + 1)),
      "2 MB",
      1,
    ],
  ])("stops at a site that leads to %s", async (_, answer, cause, requests) => {
    const asked = [];
    world.intercept = ({ url }) =>
      /\/3\/|robots/.test(url) ? undefined : (asked.push(url), answer(url));
    expect([(await menuOf(102)).message, asked.length]).toEqual([
      expect.stringContaining(cause),
      requests,
    ]);
  });

  it("gives get_restaurant hours and current offers, and availability never waits on it", async () => {
    await callTool("check_availability", { restaurant_id: 102, date: FRIDAY, party_size: 2 });
    expect(siteRequests()).toEqual([]);
    const result = await callTool("get_restaurant", { restaurant_id: 102 });
    expect(result).toMatchObject({
      hours: [{ days: expect.arrayContaining(["sunday"]), opens: "17:00", closes: "23:30" }],
      offers: [{ name: "Aperitivo" }],
    });
    expect((await callTool("get_restaurant", { restaurant_id: 106 })).text).toContain(
      "Hours: unknown",
    );
  });

  it("asks nothing when Resy lists no site", async () => {
    rewrite("/3/venue", (venue) => (venue.contact.url = null));
    expect([(await menuOf(102)).reason, siteRequests()]).toEqual(["no_menu", []]);
  });
});

describe("the operator's menu", () => {
  it("wins over the site until it is removed, and a dry run stores nothing", async () => {
    const menu = protocolMenu(PAD_THAI, { name: "Rice" });
    expect((await upload("102?dry_run", menu)).body).toMatchObject({
      success: true,
      stored: false,
      dishes: 2,
      score: 44,
    });
    expect((await menuOf(102)).source.kind).toBe("website");
    const { body } = await upload(102, menu);
    expect([body.stored, body.improvements[0]]).toEqual([
      true,
      { points: 15, action: "Declare allergens ([] for none) for 1 of 2 dishes." },
    ]);
    expect(dishesOf(await menuOf(102))[0]).toEqual({
      name: "Pad Thai",
      description: "Rice noodles",
      price: 14.99,
      currency: "USD",
      diets: ["vegetarian"],
      not_for: ["vegan"],
      allergens: ["peanuts", "soy"],
    });
    expect((await callTool("search_dishes", { query: "leeks" })).dishes).toEqual([]);
    await admin("/menus/102", { method: "DELETE" });
    expect((await callTool("search_dishes", { query: "leeks" })).dishes).toHaveLength(1);
  });

  it("is refused whole, with each error by its path", async () => {
    const { status, body } = await upload(
      102,
      protocolMenu(
        { price: 3 },
        { name: "A", price: -1, allergens: [1], dietary: { vegan: "yes", paleo: true } },
        { ...PAD_THAI, dietary: { nut_free: true } },
        { name: "B", price: 3, currency: "USD." },
      ),
    );
    const at = "$.categories[0].items";
    expect([status, body.errors.map(({ path }) => path).toSorted()]).toEqual([
      400,
      [
        `${at}[0].name`,
        `${at}[1].allergens`,
        `${at}[1].dietary.paleo`,
        `${at}[1].dietary.vegan`,
        `${at}[1].price`,
        `${at}[2]`,
        `${at}[3].currency`,
      ],
    ]);
    expect((await menuOf(102)).source.kind).toBe("website");
  });

  const text = JSON.stringify(protocolMenu({ name: "Crème" }));
  const latin = Uint8Array.from(text, (letter) => letter.charCodeAt(0));

  it.each([
    ["a byte-order mark", `\ufeff${text}`, {}],
    [
      "UTF-16",
      new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer),
      {},
    ],
    [
      "a declared legacy encoding",
      latin,
      { "Content-Type": "application/json; charset=windows-1252" },
    ],
  ])("may come with %s", async (_, body, headers) => {
    await upload(106, body, headers);
    expect(namesOf(dishesOf(await menuOf(106)))).toEqual(["Crème"]);
  });

  it.each([
    [latin, 400, "UTF-8"],
    ["{", 400, "not valid JSON"],
    ["{}", 400, "No dishes"],
    [" ".repeat(2 * 1024 * 1024 + 1), 413, "2048 kB"],
  ])("is refused with its cause (%#)", async (body, status, cause) => {
    const response = await upload(102, body);
    expect([response.status, JSON.stringify(response.body)]).toEqual([
      status,
      expect.stringContaining(cause),
    ]);
  });

  it("is paged under 12 kB for the model, and whole for the widget", async () => {
    await upload(
      102,
      protocolMenu(
        ...Array.from({ length: 150 }, (_, index) => ({ ...PAD_THAI, name: `Dish ${index}` })),
      ),
    );
    const pages = await Promise.all([1, 2, 3].map((page) => menuOf(102, { page })));
    expect(pages.map((page) => [bytesOf(page) < 12_000, page.has_more])).toEqual([
      [true, true],
      [true, true],
      [true, false],
    ]);
    expect(new Set(namesOf(pages.flatMap(dishesOf))).size).toBe(150);
    expect(pages[0].meta["tableside/widget"].cards[102].menu[0].dishes).toHaveLength(150);
    expect(bytesOf(await callTool("search_dishes", { query: "noodle" }))).toBeLessThan(12_000);
  });
});

describe("searching the menus held", () => {
  async function holdMenus() {
    await Promise.all([102, 103, 105].map((id) => menuOf(id)));
    await upload(124, protocolMenu({ name: "Mushroom tacos", dietary: { vegan: true } }));
  }

  it.each([
    [{ query: "mushrooms" }, 4, ["Mushroom ravioli", "Mushroom tacos", "Wild mushroom soup"]],
    [{ query: "vegan mushroom", city: "NYC" }, 3, ["Wild mushroom soup"]],
    [{ query: "vegan", restaurant_id: 102 }, 1, ["Charred leeks"]],
    [{ query: "CREME brulee" }, 4, ["Crème brûlée"]],
    [{ query: 'soup" OR * NEAR(' }, 4, []],
  ])("finds %j in %i menus", async (args, menus, names) => {
    await holdMenus();
    const result = await callTool("search_dishes", args);
    expect([result.menus_searched, namesOf(result.dishes).toSorted()]).toEqual([menus, names]);
    expect(result.message).toContain(`${menus} menu`);
  });

  it.each(["peanut free", "noodles without peanuts", "not gluten free pasta"])(
    "does not search for what %j excludes",
    async (query) => {
      expect(await callTool("search_dishes", { query })).toMatchObject({
        reason: "invalid_request",
        field: "query",
      });
    },
  );

  it("says that a restaurant has no menu, not that it lacks the dish", async () => {
    expect(
      (await callTool("search_dishes", { query: "free range", restaurant_id: 104 })).reason,
    ).toBe("no_menu");
  });

  it("lets search_restaurants keep to a diet, and says how few it could judge", async () => {
    await holdMenus();
    const result = await callTool("search_restaurants", {
      city: "NYC",
      dietary: ["vegan"],
      date: FRIDAY,
      party_size: 2,
    });
    expect(result).toMatchObject({
      menus_held: 3,
      restaurants: [
        { name: "Misi", dietary_dishes: 1, status: "available" },
        { name: "The Copper Ladle" },
      ],
    });
    expect(result.message).toContain(
      "only for the restaurants here whose menus this server holds (3)",
    );
  });
});

it("offers a restaurant and its menu as JSON-LD that it can read back", async () => {
  const restaurant = await send("/v1/restaurants/102");
  expect(restaurant.headers.get("Content-Type")).toBe("application/ld+json");
  expect(restaurant.body).toMatchObject({
    "@type": "Restaurant",
    name: "Misi",
    address: { streetAddress: "102 Orchard Row" },
    openingHoursSpecification: [{ opens: "17:00" }],
  });
  await upload(106, (await send(restaurant.body.hasMenu)).body);
  expect((await menuOf(106)).sections).toEqual((await menuOf(102)).sections);
  expect([
    (await send("/v1/restaurants/999")).status,
    (await send("/v1/restaurants/101/menu")).status,
  ]).toEqual([404, 404]);
});
