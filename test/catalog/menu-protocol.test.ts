import { describe, expect, it } from "vitest";
import { readMenu } from "../../worker/catalog/menus/structured/read-menu.ts";
import { bytesOf, callTool } from "../support/clients.ts";
import { signIn } from "../support/diner.ts";
import { configure, useWorld, world } from "../support/world.ts";
import { flags, protocolDocument } from "./protocol-support.ts";
import { admin, listDishes, listPaths, send, upload, validate } from "./support.ts";

useWorld();

const getMenu = (args = {}) => callTool("get_menu", { restaurant_id: 102, ...args });
const nested = (...items) => ({ categories: [{ name: "Mains", items }] });

async function readBack(document) {
  const { body } = await upload(102, document);
  expect(body.errors).toEqual([]);
  return listDishes(await getMenu());
}

describe("the real shape", () => {
  it("gives its sections in order, its currency, and its defaults as unknown", async () => {
    const document = protocolDocument();
    for (const { offers } of document.menu.items) delete offers.priceCurrency;
    const { body } = await upload(102, document);
    expect(body).toMatchObject({ format: "menu_protocol", signature: "none", dishes: 4 });
    expect(listPaths(body.warnings)).toEqual([
      "$.menu.items[3]",
      "$",
      "$.menu.items[1].preparation_time",
    ]);
    const result = await getMenu();
    expect(result.sections.map(({ name }) => name)).toEqual(["Mains", "Desserts"]);
    expect(listDishes(result).slice(1, 3)).toEqual([
      { name: "Rice", price: 10, currency: "EUR", diets: ["vegan", "nut_free"], allergens: null },
      { name: "apple tart", diets: [], allergens: null },
    ]);
    expect(result.text).toContain("- apple tart · diets unknown · allergens unknown\n");
    expect((await getMenu({ dietary: "halal" })).undeclared_dishes).toBe(4);
  });

  it("says no allergens when it is marked verified, and that the mark is unchecked", async () => {
    expect(
      (await readBack(protocolDocument({ verification_status: "verified" })))[1].allergens,
    ).toEqual([]);
    expect(await getMenu()).toMatchObject({
      vouched_by: "operator",
      text: expect.stringContaining("could not be checked"),
    });
  });

  it("makes no allergy claim when it is marked as scraped", async () => {
    const dishes = await readBack(protocolDocument({ verification_status: "menu_indexed" }));
    expect(dishes[1]).toMatchObject({ diets: ["vegan"], allergens: null });
    expect((await getMenu()).text).toContain("Nobody vouches");
    expect((await callTool("search_dishes", { query: "rice" })).text).toContain("Nobody vouches");
    for (const path of ["menu", "menu.mp"])
      expect((await send(`/v1/restaurants/102/${path}`)).body.verification_status).toBe(
        "menu_indexed",
      );
  });

  it("is scraped if its restaurant is marked so", async () => {
    const document = protocolDocument({ verification_status: "verified" });
    document.restaurant.verification_status = "menu_indexed";
    expect((await readBack(document))[1]).toMatchObject({ diets: ["vegan"], allergens: null });
  });

  it("is one section if it has no categories", async () => {
    expect(await readBack({ items: [{ name: "Pie", category_id: "7" }] })).toMatchObject([
      { name: "Pie" },
    ]);
  });

  it("has unknown defaults on a website too", () => {
    const { sections } = readMenu([protocolDocument()], { street: null, postalCode: null }).content;
    expect(JSON.stringify(sections[0].dishes[0])).toBe(
      '{"name":"apple tart","diets":[],"allergens":null}',
    );
  });

  it.each([
    ["$.menu.items[0].category_id", ({ menu }) => (menu.items[0].category_id = "gone")],
    [
      "$.menu.categories[2].id",
      ({ menu }) => menu.categories.push({ id: "main", name: "B", sort_order: 3 }),
    ],
    ["$.menu.categories[0].items", ({ menu }) => (menu.categories[0].items = [{ name: "Pie" }])],
    ["$.menu.currency", ({ menu }) => (menu.currency = "euros")],
    ["$.menu.items[2]", ({ menu }) => (menu.items[2].allergens = ["cashews"])],
    [
      "$.restaurant.address",
      ({ restaurant }) =>
        (restaurant.address = { streetAddress: "9 Oak Ave", postalCode: "99999" }),
    ],
  ])("is refused for a mistake at %s", async (path, change) => {
    const document = protocolDocument();
    change(document);
    expect(listPaths((await upload(102, document)).body.errors)).toEqual([path]);
  });

  it("warns when it names another restaurant", async () => {
    expect(listPaths((await upload(103, protocolDocument())).body.warnings)).toContain(
      "$.restaurant.name",
    );
  });
});

describe("the nested shape", () => {
  it("means false, none and free when it says so", async () => {
    const bread = {
      name: "Bread",
      category_id: "1",
      price: 0,
      dietary: { vegan: false },
      allergens: [],
    };
    expect(await readBack({ version: "1.0", menu: nested(bread) })).toEqual([
      { name: "Bread", price: 0, diets: [], not_for: ["vegan"], allergens: [] },
    ]);
  });

  it.each([
    { available: "false" },
    { Available: "No" },
    { available: 0 },
    { availability: "sold out" },
    { offers: { price: 3, availability: "https://schema.org/OutOfStock" } },
  ])("leaves out a dish with %j, and says so", async (fields) => {
    const { body } = await validate(nested({ name: "Pie" }, { name: "Gone", ...fields }));
    expect([body.dishes, body.warnings]).toEqual([
      1,
      [
        {
          path: "$.categories[0].items[1]",
          message: '"Gone" is not available, so it is left out.',
        },
      ],
    ]);
  });

  it.each([
    [
      { Price: 4, Dietary: { Vegan: true }, ALLERGENS: ["Soy"] },
      { price: 4, diets: ["vegan"], allergens: ["soy"] },
    ],
    [{ allergens: "gluten; egg" }, { allergens: ["gluten", "egg"] }],
    [{ allergens: "nuts (almond, pecan) | soy" }, { allergens: ["nuts (almond, pecan)", "soy"] }],
    [
      { allergens: "Contains: gluten and egg, milk/soy & peanuts" },
      { allergens: ["gluten", "egg", "milk", "soy", "peanuts"] },
    ],
    [
      { allergens: "may contain gluten and egg and milk and peanuts" },
      { allergens: ["may contain gluten and egg and milk and peanuts"] },
    ],
    [{ allergens: "Keine" }, { allergens: [] }],
    [
      { contains_alcohol: true, sold_out: false, in_stock: true, no: 1, pre_order: false },
      { name: "Pie" },
    ],
    [{ offers: { price: 3, availability: "https://schema.org/OnlineOnly" } }, { price: 3 }],
    [{ customization_options: ["No onion"] }, { choices: [{ name: "No onion" }] }],
    [{ allergens: "none" }, { allergens: [] }],
    [{ allergens: ["None"] }, { allergens: [] }],
    [{ allergens: "N/A" }, { allergens: null }],
    [{ allergens: [""] }, { allergens: null }],
    [{ allergens: "ask your server" }, { allergens: null }],
  ])("reads %j", async (fields, dish) => {
    expect(await readBack(nested({ name: "Pie", ...fields }))).toMatchObject([dish]);
  });

  it.each([
    [{ available: "weekends" }, "available"],
    [{ sold_out: true }, "sold_out"],
    [{ contains_pork_or_nuts: true }, "contains_pork_or_nuts"],
    [{ isAvailable: "no" }, "isAvailable"],
    [{ status: "Out of stock" }, "status"],
    [{ allergens: "none, milk" }, "allergens"],
    [{ allergens: "nut-free" }, "allergens"],
    [{ allergens: "GF" }, "allergens"],
    [{ allergens: "None (ask staff)" }, "allergens"],
    [{ allergens: "1, 3, 7" }, "allergens"],
    [{ allergens: false }, "allergens"],
    [{ allergens: [], may_contain: ["nuts"] }, "may_contain"],
    [{ allergens: ["nuts"], Allergens: [] }, "Allergens"],
    [
      { customization_options: [{ name: "Satay", allergens: ["peanuts"] }] },
      "customization_options[0].allergens",
    ],
    [
      { customization_options: [{ name: "Large", price_adjustment: "lots" }] },
      "customization_options[0].price_adjustment",
    ],
  ])("refuses %j", async (fields, key) => {
    const { body } = await validate(nested({ name: "Pie", ...fields }));
    expect(listPaths(body.errors)).toEqual([`$.categories[0].items[0].${key}`]);
  });

  it("refuses a key that JSON would overwrite", async () => {
    const { body } = await validate(
      '{"items":[{"name":"Pie",\n"allergens":["nuts"],"allergens":[]}]}',
    );
    expect(listPaths(body.errors)).toEqual(["line 2"]);
  });

  it("names each field that it leaves out or cuts", async () => {
    const dish = {
      name: "Pie",
      calories: 300,
      caution: "Fried in peanut oil",
      price: { amount: 3 },
      description: "long ".repeat(70),
    };
    expect(
      (await validate(nested(dish, { name: "Tart", calories: 1 }))).body.warnings.map(
        ({ message }) => message,
      ),
    ).toEqual([
      '"calories" is not read, so diners will not see it. This is the first of 2.',
      '"caution" is not read, so diners will not see it.',
      '"price" is not read, so diners will not see it.',
      '"description" is cut to 300 characters.',
    ]);
  });
});

describe("choices", () => {
  it("come with their price and their effect on a diet", async () => {
    expect((await readBack(protocolDocument()))[0].choices).toEqual([
      { name: "No egg", price_change: -1, diets: ["vegan"] },
      { name: "Add chicken", price_change: 4, not_for: ["vegetarian"] },
    ]);
    expect((await getMenu()).text).toContain(
      'choices: "No egg" (-1 EUR; then declared vegan), "Add chicken" (+4 EUR; then not vegetarian)',
    );
  });

  it("list a dish apart when it suits only with one", async () => {
    await upload(102, protocolDocument());
    const [menu, search] = [
      await getMenu({ dietary: "vegan" }),
      await callTool("search_dishes", { dietary: "vegan" }),
    ];
    expect([...listDishes(menu), ...search.dishes].map(({ name }) => name)).toEqual([
      "Rice",
      "Rice",
    ]);
    expect([menu.total_dishes, menu.undeclared_dishes, search.total]).toEqual([1, 1, 1]);
    for (const { only_with_choice, text } of [menu, search]) {
      expect(only_with_choice).toMatchObject([
        {
          name: "Noodles",
          section: "Mains",
          only_with: ["No egg"],
          diets: ["vegetarian", "gluten_free"],
        },
      ]);
      expect(text).toContain('- Only if ordered with "No egg": Noodles');
    }
  });

  it.each([
    [["vegan", "vegetarian"], 1],
    [["vegan", "gluten_free"], undefined],
    [["vegetarian"], undefined],
  ])("carry a dish's other diets over, but never an allergy's: %j", async (dietary, count) => {
    await upload(102, protocolDocument());
    expect((await getMenu({ dietary })).only_with_choice?.length).toBe(count);
  });

  it.each(["vegetarian", "dairy_free"])("end vegan when they end %s", async (ended) => {
    const choice = { name: "Carbonara", dietary_change: { keto: true, [ended]: false } };
    await upload(
      102,
      nested({ name: "Greens", dietary: { vegan: true }, customization_options: [choice] }),
    );
    expect((await getMenu({ dietary: "keto" })).only_with_choice).toHaveLength(1);
    expect((await getMenu({ dietary: ["vegan", "keto"] })).only_with_choice).toBeUndefined();
  });

  it("do not turn default flags into claims", async () => {
    const document = protocolDocument();
    document.menu.items[1].customization_options[0].dietary_change = flags("vegan", "vegetarian");
    expect((await readBack(document))[0].choices[0].not_for).toEqual(["gluten_free"]);
  });

  it("keep results under 12 kB", async () => {
    const document = protocolDocument();
    document.menu.items = Array.from({ length: 60 }, () => document.menu.items[1]);
    await upload(102, document);
    const pages = await Promise.all([1, 2, 3].map((page) => getMenu({ dietary: "vegan", page })));
    const search = await callTool("search_dishes", { dietary: "vegan" });
    expect(pages.flatMap((page) => page.only_with_choice)).toHaveLength(60);
    expect(search.message).toMatch(/60 more, of which \d+ are listed/);
    expect(Math.max(...[...pages, search].map(bytesOf))).toBeLessThan(12_000);
  });
});

describe("menu.mp", () => {
  it("leaves out what is unknown, and reads back with no new claim", async () => {
    const { body } = await send("/v1/restaurants/102/menu.mp");
    expect(body).toMatchObject({
      version: "1.0",
      verification_status: "unverified",
      menu: { currency: "USD" },
    });
    const spaghetti = body.menu.items.find(({ name }) => name === "Garden spaghetti");
    expect([spaghetti.dietary, "allergens" in spaghetti]).toEqual([{}, false]);
    expect(body.menu.items.at(-1)).not.toHaveProperty("offers");
    const { sections } = await getMenu();
    await upload(102, body);
    const withoutCurrency = (list) => JSON.stringify(list).replaceAll(',"currency":"USD"', "");
    expect(withoutCurrency((await getMenu()).sections)).toBe(withoutCurrency(sections));
  });

  it.each(["menu.mp", "menu"])("keeps choices through %s", async (path) => {
    const dishes = await readBack(protocolDocument());
    expect(await readBack((await send(`/v1/restaurants/102/${path}`)).body)).toEqual(dishes);
  });

  it("does not lend one dish's currency to another, or lose that a dish is free", async () => {
    await upload(
      102,
      nested({ name: "Pie", price: 4 }, { name: "Bread", price: 0, currency: "EUR" }),
    );
    const dishes = await readBack((await send("/v1/restaurants/102/menu.mp")).body);
    expect(dishes.map(({ price_text, currency }) => [price_text, currency])).toEqual([
      ["4", undefined],
      ["0 EUR", undefined],
    ]);
  });

  it("gives no currency to a price that has none, and 404 where there is no menu", async () => {
    await upload(102, nested({ name: "Pie", price: 4 }));
    const { menu } = (await send("/v1/restaurants/102/menu.mp")).body;
    expect([menu.currency, menu.items[0].offers, menu.items[0].price_text]).toEqual([
      undefined,
      undefined,
      "4",
    ]);
    expect((await send("/v1/restaurants/101/menu.mp")).status).toBe(404);
  });
});

describe("POST /v1/menus/validate", () => {
  it("gives anyone the score by factor, stores nothing and asks nobody", async () => {
    const { status, body } = await validate(protocolDocument());
    expect([status, body.stored, body.score]).toEqual([200, false, 45]);
    expect(body.factors.map(Object.values)).toEqual([
      ["allergens", 15, 30],
      ["diets", 12, 25],
      ["prices", 15, 20],
      ["descriptions", 3, 15],
      ["hours", 0, 10],
    ]);
    expect([(await admin("")).body.menus, world.takeRequests()]).toEqual([0, []]);
  });

  it.each([
    [
      { items: [{ name: "Pie" }], tags: Array.from({ length: 2001 }, () => 1) },
      "over 2000 entries",
    ],
    [
      {
        items: Array.from({ length: 1000 }, () => ({ "@id": "#pie" })),
        pie: { "@id": "#pie", name: "Pie", offers: Array.from({ length: 2000 }, () => null) },
      },
      "too many parts",
    ],
  ])("gives up on a document that would be costly to read (%#)", async (document, cause) => {
    expect((await validate(document)).body.errors[0].message).toContain(cause);
  });

  it("has the limits of the other routes", async () => {
    expect((await validate(" ".repeat(2 * 1024 * 1024 + 1))).status).toBe(413);
    expect(
      (await validate(`${"[".repeat(2000)}${"]".repeat(2000)}`)).body.errors[0].message,
    ).toContain("nesting");
    const { kept } = await signIn();
    configure({ REQUIRE_SIGN_IN: "true" });
    expect([
      (await validate("{")).status,
      (await send("/v1/restaurants/102/menu.mp")).status,
      (await validate("{", kept.tokens.access_token)).status,
    ]).toEqual([401, 401, 400]);
  });
});
