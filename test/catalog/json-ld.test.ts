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
