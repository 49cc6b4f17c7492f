/** Which lines of a page name a section, which a dish, and which a size. */
import { expect, it } from "vitest";
import { readHtmlPage } from "../../worker/catalog/menus/site/read-page.ts";
import { renderPage } from "./menu-layouts.ts";

const read = (body) => readHtmlPage(renderPage(body), new URL("https://elm.example/"), false, {});
const summarise = ({ sections }) =>
  sections.flatMap(({ name, dishes }) =>
    dishes.map((dish) => `${name}: ${dish.name} ${dish.price_text ?? dish.price}`),
  );

const MENU = {
  "From the Hearth": ["Roast Chicken Supper"],
  "Green Things": ["Charred Cabbage Wedge"],
  "Last Call": ["Warm Apple Crumble"],
  Tides: ["Steamed Mussels", "Grilled Whole Trout"],
};
const render = (section, dish) =>
  Object.entries(MENU)
    .map(([title, names]) => section(title, names.map(dish).join("")))
    .join("");
const EXPECTED = Object.entries(MENU).flatMap(([title, names]) =>
  names.map((name) => `${title}: ${name} 12`),
);
const underHeading = (title, dishes) => `<section><h2>${title}</h2>${dishes}</section>`;

it.each([
  ["plain rows", underHeading, (name) => `<p>${name} $12</p>`],
  ["smaller headings", underHeading, (name) => `<div><h4>${name}</h4><p>$12</p></div>`],
  [
    "class names",
    (title, dishes) => `<div><div class="section-title">${title}</div>${dishes}</div>`,
    (name) => `<div class="dish"><div class="name">${name}</div><div>$12</div></div>`,
  ],
])("tells an unusual title from its only dish, in %s", (_, section, dish) => {
  expect(summarise(read(render(section, dish)))).toEqual(EXPECTED);
});

const bold = (...lines) => lines.map((line) => `<p><b>${line}</b></p>`).join("");

it.each(["", "<p>ask us</p>"])(
  "gives an unpriced dish as text, and not as a section: %s",
  (about) => {
    const page = read(
      `<h2>Mains</h2>${bold("Duck $30", "Daily Catch")}${about}${bold("Steak $32", "Trout $28")}`,
    );
    expect(summarise(page)).toEqual(["Mains: Duck 30", "Mains: Steak 32", "Mains: Trout 28"]);
    expect(page.rows).toContain("Daily Catch");
  },
);

it("keeps the headings of a page that sets them as it does names", () => {
  const page = read(bold("Land", "Duck $30", "Steak $32", "Sea", "Trout $28", "Cod $26"));
  expect(page.sections.map(({ name }) => name)).toEqual(["Land", "Sea"]);
});

it.each([
  ["list", "Small", "Large"],
  ["multiprice-group", "Tofu", "Shrimp"],
])("does not take the titles of a dish's prices for dishes, in a %s", (list, one, other) => {
  const row = (title, price) =>
    `<li><span class="title">${title}</span><span class="price">$${price}</span></li>`;
  const dish = (name) =>
    `<div class="item"><h4>${name}</h4><ul class="${list}">${row(one, 9)}${row(other, 14)}</ul></div>`;
  expect(summarise(read(render(underHeading, dish)))).toEqual(
    EXPECTED.map((line) => line.replace("12", () => `${one} $9 / ${other} $14`)),
  );
});

it("does not name a dish by a bold word in its description", () => {
  const dish = (name) =>
    `<p><span style="color: red">${name}</span><br>${name.includes("Trout") ? "<b>Local</b>" : ""} with lemon, herbs $12</p>`;
  expect(summarise(read(render(underHeading, dish)))).toEqual(EXPECTED);
});

it("keeps a long name whole where the markup calls it a name", () => {
  const wine = (name) => `Merlot - ${name} Estate Reserve - Upper Elm Valley, North Coast`;
  const dish = (name) => `<div class="dish"><h4 class="name">${wine(name)}</h4><p>$12</p></div>`;
  expect(read(render(underHeading, dish)).sections[0].dishes[0].name).toBe(
    wine("Roast Chicken Supper"),
  );
});

it("finds titles that have neither a heading's tag nor a telling class", () => {
  const dish = (name) => `<div class="a"><p class="b">${name}</p><p class="c">$9</p></div>`;
  const section = (title) => `<div><p class="d">${title}</p>${dish("Kale")}${dish("Beets")}</div>`;
  const titles = ["Salads", "Green Things", "Sides"];
  expect(read(titles.map(section).join("")).sections.map(({ name }) => name)).toEqual(titles);
});

it("does not give a list's only price to its first card", () => {
  const card = (name, price = "") =>
    `<div class="a"><div class="b">${name}</div><div class="c">with herbs</div><div>${price}</div></div>`;
  const list = (name) => `<div class="d">${card("Bread")}${card(name, "$9")}</div>`;
  expect(summarise(read(["Soup", "Apple Pie", "Lemon Tart"].map(list).join("")))).toEqual([
    "Menu: Soup 9",
    "Menu: Apple Pie 9",
    "Menu: Lemon Tart 9",
  ]);
});

it("keeps a card that has only a name, among cards with prices", () => {
  const dish = (name) =>
    `<li><a href="/order"><div><h4>${name}</h4><p>${name.includes("Trout") ? "" : "$12"}</p></div></a></li>`;
  expect(summarise(read(render(underHeading, dish))).at(-1)).toBe(
    "Tides: Grilled Whole Trout undefined",
  );
});

it("gives a price under a section's title as text, and not as a dish", () => {
  const section = (title, dishes) =>
    underHeading(title, `${/Tides|Last/.test(title) ? "<p>$30 for the table</p>" : ""}${dishes}`);
  const page = read(render(section, (name) => `<div><h4>${name}</h4><span>$12</span></div>`));
  expect([summarise(page), page.rows]).toEqual([
    EXPECTED,
    expect.arrayContaining(["$30 for the table"]),
  ]);
});

it("gives as text an unpriced name that only its class sets apart", () => {
  const dish = (name) =>
    `<div class="a"><p class="b">${name}</p><p class="c">${name.includes("Mussels") ? "" : "$12"}</p></div>`;
  const extra = dish("Kale") + dish("Steamed Mussels") + dish("Beets") + dish("Leeks");
  expect(read(extra).rows).toContain("Steamed Mussels");
});

it("does not take dishes called Soup and Salad for titles", () => {
  const dish = (name) =>
    `<div class="a"><p class="b">${name}</p><p class="c">Made today</p><p class="d">Serves one</p><p class="e">$9</p></div>`;
  const names = ["Soup", "Salad", "Roast Chicken"];
  expect(summarise(read(names.map(dish).join("")))).toEqual(names.map((name) => `Menu: ${name} 9`));
});
