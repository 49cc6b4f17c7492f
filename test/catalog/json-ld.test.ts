import * as fc from "fast-check";
import { expect, it } from "vitest";
import { selectCurrentHours } from "../../worker/catalog/menus/hours/current.ts";
import { menuContent } from "../../worker/catalog/menus/model.ts";
import { parsePrice } from "../../worker/catalog/menus/prices.ts";
import { parseBlock } from "../../worker/catalog/menus/structured/graph.ts";
import { readMenu } from "../../worker/catalog/menus/structured/read-menu.ts";
import { check } from "../support/property.ts";

const read = (...documents) =>
  readMenu(documents, { street: "12 Elm Street", postalCode: "10001" }).content;
const dishNames = (content) =>
  content.sections.flatMap((section) => section.dishes.map((dish) => dish.name));

it.each([
  ["$14.50", 14.5],
  ["14,50 €", 14.5],
  ["USD 9", 9],
  ["1,200.00", 1200],
  ["1.200,50", 1200.5],
  ["1.200", undefined],
  ["12 / 18", undefined],
  ["MP", undefined],
  ["from $9", undefined],
])("reads the price %s as %s", (text, price) => {
  expect(parsePrice(text)).toBe(price);
});

it.each([
  '<!-- {"a":"x"} -->',
  '//<![CDATA[\n{"a":"x"}\n//]]>',
  '{"a":"x",}',
  '\ufeff{"a":"x"};',
  "{&quot;a&quot;:&quot;x&quot;}",
])("reads the block %j", (text) => {
  expect(parseBlock(text)).toEqual({ a: "x" });
});

it.each([
  ["Mo-We 9:00-14:00", [[3, "09:00", "14:00"]]],
  ["Sa-Mo 17:00-02:00", [[3, "17:00", "02:00"]]],
  [
    "Mo,Tu 11:00-14:00, 17:00-22:00; We closed",
    [
      [2, "11:00", "14:00"],
      [2, "17:00", "22:00"],
    ],
  ],
  [
    "Monday 5pm-10pm, Friday 5 pm - 11 pm",
    [
      [1, "17:00", "22:00"],
      [1, "17:00", "23:00"],
    ],
  ],
  ["Mo-Fr 5:30-10:30 PM", [[5, "17:30", "22:30"]]],
  ["Sa 11-2:30pm", [[1, "11:00", "14:30"]]],
  ["Sa 6-1am", [[1, "18:00", "01:00"]]],
  ["Sa 7-11am", [[1, "07:00", "11:00"]]],
  ["Mo closed, Tu-Su 17:00-22:00", [[6, "17:00", "22:00"]]],
  ["Mo-Su 00:00-24:00", [[7, "00:00", "23:59"]]],
  ["Most evenings", []],
  [
    ", Tu 17:00-22:00, We 17:00-22:00",
    [
      [1, "17:00", "22:00"],
      [1, "17:00", "22:00"],
    ],
  ],
  [
    "Mo 11:00-22:00,Tu 11:00-23:00,",
    [
      [1, "11:00", "22:00"],
      [1, "11:00", "23:00"],
    ],
  ],
  ["Tuesday to Sunday: 5 p.m. to midnight", [[6, "17:00", "00:00"]]],
  ["Tues–Thurs & Sun noon–9.30pm", [[4, "12:00", "21:30"]]],
  ["Mo Tu We 09:00-17:00", [[3, "09:00", "17:00"]]],
  [
    "Weekdays 7a-3p | Weekends 8a-4p",
    [
      [5, "07:00", "15:00"],
      [2, "08:00", "16:00"],
    ],
  ],
  ["11am - 9pm daily", [[7, "11:00", "21:00"]]],
  ["Mo-Fr 11:00-9:00", []],
  ["Mo-Fr 11:00-22:00, Sa by appointment", []],
])("reads the hours %j", (openingHours, expected) => {
  expect(
    read({ "@type": "Restaurant", openingHours }).hours.map(({ days, opens, closes }) => [
      days.length,
      opens,
      closes,
    ]),
  ).toEqual(expected);
});

it("follows references and prefixes, and survives a loop", () => {
  const graph = [
    { "@type": "schema:Restaurant", "schema:hasMenu": { "@id": "https://site.example/#menu" } },
    { "@id": "#menu", "@type": "http://schema.org/Menu", hasMenuSection: { "@id": "#s" } },
    {
      "@id": "#s",
      name: "Soups",
      hasMenuSection: { "@id": "#s" },
      hasMenuItem: { "@id": "#dish" },
    },
    { "@id": "#dish", name: { "@value": "Pea &amp;amp; <b>ham</b>" } },
  ];
  expect(dishNames(read({ "@graph": graph }))).toEqual(["Pea & ham"]);
});

it("adds up a node that is defined in several places", () => {
  const soups = { name: "Soups", hasMenuItem: { name: "Pea" } };
  const content = read(
    { "@id": "#us", "@type": "Restaurant", name: "Elm", url: "/", hasMenu: { "@id": "#menu" } },
    { "@id": "#us", openingHours: "Mo 10:00-11:00" },
    { "@id": "#menu", "@type": "Menu", hasMenuSection: soups },
    { "@id": "#menu", hasMenuSection: [{ ...soups }, { hasMenuItem: { name: "Pie" } }] },
  );
  expect([dishNames(content), content.hours.length]).toEqual([["Pea", "Pie"], 1]);
});

it("keeps apart the dishes, menus and branches that share an id", () => {
  const menu = (name, ...hasMenuItem) => ({ "@id": "#menu", "@type": "Menu", name, hasMenuItem });
  const pie = { "@id": "#dish", "@type": "MenuItem", name: "Pie" };
  const { sections } = read(
    menu("Lunch", { ...pie, suitableForDiet: "VeganDiet" }, { "@id": "#x", name: "Pea", price: 1 }),
    menu("Dinner", pie, { "@id": "#x", name: "Ham" }),
  );
  expect(
    sections.flatMap(({ dishes }) => dishes.map(({ name, diets }) => [name, ...diets])),
  ).toEqual([["Pie", "vegan"], ["Pea"], ["Pie"], ["Ham"]]);

  const branch = (address, name) => ({
    "@id": "#us",
    "@type": "Restaurant",
    address,
    hasMenu: { hasMenuItem: { name } },
  });
  expect(dishNames(read(branch("9 Oak Ave", "Theirs"), branch("12 Elm St", "Ours")))).toEqual([
    "Ours",
  ]);
});

it("takes a group's menu and hours from this branch alone, or from none", () => {
  const branch = (streetAddress, name) => ({
    "@type": "Restaurant",
    address: { streetAddress },
    openingHours: "Mo 10:00-11:00",
    hasMenu: { "@type": "Menu", hasMenuItem: { name } },
  });
  expect(dishNames(read([branch("9 Oak Ave", "Theirs"), branch("12 Elm St", "Ours")]))).toEqual([
    "Ours",
  ]);
  expect(read([branch("9 Oak Ave", "Theirs"), branch("4 Ash Rd", "Others")])).toEqual({
    sections: [],
    hours: [],
    offers: [],
  });
});

it("takes nothing from a lone branch in another town", () => {
  const at = (streetAddress, postalCode) => ({
    "@type": "Restaurant",
    address: { streetAddress, postalCode },
    hasMenu: { hasMenuItem: { name: "Pie" } },
  });
  expect(
    [at("9 Ocean Dr", "33139"), at("Twelve Elm", "10001-2200")].map((one) => dishNames(read(one))),
  ).toEqual([[], ["Pie"]]);
});

it("takes two spellings of one address for one branch", () => {
  const at = (streetAddress, rest) => ({
    "@type": "Restaurant",
    address: { streetAddress, postalCode: "10001" },
    ...rest,
  });
  for (const other of ["1 Main Street", "1 Main St., Suite 2", undefined]) {
    const content = read(
      at("1 Main St", { hasMenu: { hasMenuItem: { name: "Pie" } } }),
      at(other, { openingHours: "Mo 10:00-11:00" }),
    );
    expect([dishNames(content), content.hours.length]).toEqual([["Pie"], 1]);
  }
});

it("tells apart branches whose streets differ only after the compass point", () => {
  const at = (streetAddress, name) => ({
    "@type": "Restaurant",
    address: { streetAddress },
    hasMenu: { hasMenuItem: { name } },
  });
  const { content } = readMenu([at("5 W 4th St", "Ours"), at("5 W 9th St", "Theirs")], {
    street: "5 West Fourth Street",
    postalCode: null,
  });
  expect(dishNames(content)).toEqual(["Ours"]);
});

it.each([
  ["references", { "@id": "#elm" }, { "@id": "#oak" }, ["Ours"]],
  ["addresses", { address: "12 Elm St" }, { address: "9 Oak Ave" }, ["Ours"]],
  ["names", "Chelsea", { name: "Harlem" }, ["Ours"]],
  ["names that are both others'", "Soho", "Harlem", []],
  ["one branch for both", { "@id": "#oak" }, { "@id": "#oak" }, ["Ours", "Theirs"]],
])("chooses between menus whose locationCreated gives %s", (_, ours, theirs, names) => {
  const menu = (name, locationCreated) => ({
    "@type": "Menu",
    hasMenuItem: { name },
    locationCreated,
  });
  const branch = (id, address) => ({ "@type": "Restaurant", "@id": id, address });
  const { content } = readMenu(
    [
      branch("#elm", "12 Elm St"),
      branch("#oak", "9 Oak Ave"),
      menu("Ours", ours),
      menu("Theirs", theirs),
    ],
    { street: "12 Elm Street", postalCode: "10001", neighborhood: "Chelsea" },
  );
  expect(dishNames(content)).toEqual(names);
});

it("takes the menu that every branch links to, even for a branch that is not listed", () => {
  const branch = (address) => ({ "@type": "Restaurant", address, hasMenu: "/menu" });
  expect(
    readMenu([branch("9 Oak Ave"), branch("4 Ash Rd")], { street: "12 Elm St", postalCode: null }),
  ).toMatchObject({
    menuLinks: ["/menu", "/menu"],
    otherBranchLinks: [],
  });
});

it.each([
  [
    [
      { name: "Glass", price: 12 },
      { description: "Bottle", price: 48 },
    ],
    undefined,
    "Glass: 12 / Bottle: 48",
  ],
  [{ description: "72 pieces", price: 90 }, 90, "72 pieces: 90"],
  [{ price: 90, eligibleQuantity: { value: 72, unitText: "pieces" } }, 90, "72 pieces: 90"],
  [{ name: "Large", priceSpecification: { price: 7 } }, 7, "Large: 7"],
  [{ lowPrice: 8, highPrice: 12 }, undefined, "8–12"],
  [{ name: "Pie", price: 5 }, 5, undefined],
])("keeps the labels of the prices %j", (offers, price, text) => {
  const [dish] = read({ "@type": "Menu", hasMenuItem: { name: "Pie", offers } }).sections[0].dishes;
  expect([dish.price, dish.price_text]).toEqual([price, text]);
});

it.each([
  [Array.from({ length: 10 }, (_, hour) => `Mo-Fr 1${hour}:00-22:00`), 0],
  [["Mo 11:00-15:00", "Mo-Tu 14:00-01:00"], 0],
  [["Mo 11:00-15:00", "Mo 15:00-01:00", "Tu 11:00-22:00"], 3],
])("leaves out hours only if they overlap: %j", (openingHours, count) => {
  const { hours } = read({ "@type": "Restaurant", openingHours });
  expect(selectCurrentHours(hours, "2036-01-10")).toHaveLength(count);
});

it("lets a dated closure replace the usual hours while it lasts", () => {
  const { hours } = read({
    "@type": "Restaurant",
    openingHours: "Mo-Tu 17:00-22:00",
    openingHoursSpecification: {
      dayOfWeek: "Monday",
      opens: "00:00",
      closes: "00:00",
      validFrom: "2036-01-01",
      validThrough: "2036-01-31",
    },
  });
  const daysOn = (today) => selectCurrentHours(hours, today).flatMap(({ days }) => days);
  expect([daysOn("2036-01-10"), daysOn("2036-02-01")]).toEqual([
    ["tuesday"],
    ["monday", "tuesday"],
  ]);
});

it.each([
  ["vegetarian", { allergens: ["Shrimp"] }],
  ["vegan", { allergens: ["lactose"] }],
  ["dairy_free", { allergens: ["soy", null] }],
  ["gluten_free", { "schema:allergens": ["spelt"] }],
  ["nut_free", { allergen: "macadamia" }],
])("drops %s beside %j", (diet, allergens) => {
  const { sections } = read({
    "@type": "Menu",
    hasMenuItem: { name: "Pie", dietary: { [diet]: true, halal: true }, ...allergens },
  });
  expect(sections[0].dishes[0].diets).toEqual(["halal"]);
});

it("gives valid content for any document, and no diet that was not declared", () => {
  const key = fc.constantFrom(
    "@type",
    "@id",
    "@graph",
    "@value",
    "name",
    "description",
    "hasMenu",
    "hasMenuSection",
    "hasMenuItem",
    "items",
    "offers",
    "price",
    "allergens",
    "dietary",
    "openingHours",
    "openingHoursSpecification",
    "dayOfWeek",
    "opens",
    "address",
    "makesOffer",
  );
  const leaf = fc.oneof(
    fc.constantFrom("Menu", "Restaurant", "#a", "#b", "vegan", "Mo-Fr 9:00-5", "$1"),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const { node } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5 },
      leaf,
      tie("node"),
      tie("node"),
      fc.array(tie("node"), { maxLength: 2 }),
    ),
    node: fc.dictionary(key, tie("value"), { maxKeys: 5 }),
  }));
  check(
    fc.property(node, node, (document, dish) => {
      const content = menuContent.parse(
        read(document, { "@type": "Menu", hasMenuItem: { name: "Vegan bowl", ...dish } }),
      );
      expect(
        content.sections.flatMap((section) => section.dishes.flatMap((one) => one.diets)),
      ).toEqual([]);
    }),
  );
});
