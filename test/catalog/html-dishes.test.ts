import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { menuContent } from "../../worker/catalog/menus/model.ts";
import { readHtmlPage } from "../../worker/catalog/menus/site/read-page.ts";
import { check } from "../support/property.ts";
import {
  CLEAR_LAYOUTS,
  nameDish,
  renderMenu,
  renderPage,
  SECTIONS,
  UNCLEAR_LAYOUTS,
} from "./menu-layouts.ts";

const readHtml = (html) =>
  readHtmlPage(html, new URL("https://elm.example/"), false, { street: null, postalCode: null });
const read = (body, title?) => readHtml(renderPage(body, title));
const dishesOf = ({ sections }) => sections.flatMap(({ dishes }) => dishes);
const ALL = Object.values(SECTIONS).flat();

const card = (inside) => `<div class="menu-item">${inside}</div>`;
const OTHERS = ALL.map(({ name, price }) => card(`<h4>${name}</h4><p>$${price}</p>`)).join("");
/** The dish in one card, among others like it. */
const readCard = (inside, after = "") => dishesOf(read(card(inside) + OTHERS + after))[0];

describe("layouts", () => {
  it.each(Object.entries(CLEAR_LAYOUTS))("reads %s", (_, layout) => {
    const { sections, rows } = read(renderMenu(layout));
    const found = sections.flatMap(({ name, dishes }) =>
      dishes.map((dish) => [name, dish.name.toLowerCase(), dish.price]),
    );
    expect(found).toEqual(
      Object.entries(SECTIONS).flatMap(([name, dishes]) =>
        dishes.map((dish) => [name, dish.name.toLowerCase(), Number(dish.price)]),
      ),
    );
    if (layout(ALL).includes(ALL[0].about))
      expect(dishesOf({ sections }).map(({ description }) => description)).toEqual(
        ALL.map(({ about }) => expect.stringContaining(about)),
      );
    expect(rows).toEqual([]);
  });

  it.each(Object.entries(UNCLEAR_LAYOUTS))("gives text, and no dishes, for %s", (_, layout) => {
    const { sections, rows } = read(renderMenu(layout));
    expect(sections).toEqual([]);
    expect(rows.join("\n")).toContain("Steak Frites");
    expect(rows.join("\n")).not.toMatch(/Home|Elm Street/);
  });

  it("gives text where prices above their names start only at the second dish", () => {
    const dishes = ALL.map(
      ({ name, price }, index) => `<p>${index ? `$${price}` : ""}</p><h4>${name}</h4>`,
    );
    expect(read(dishes.join("")).sections).toEqual([]);
  });

  it("does not name a table's only row by its heading", () => {
    const sections = Object.fromEntries(
      ALL.map((dish, index) => [`Course ${"ABCDEF"[index]}`, [dish]]),
    );
    const { name } = dishesOf(read(renderMenu(CLEAR_LAYOUTS["a table"], sections)))[0];
    expect(name).toBe(ALL[0].name);
  });

  it.each([
    ["h2", ({ name, about, price }) => `<h3>${name}</h3><p>${about}</p><p>$${price}</p>`],
    ["h2", ({ name, price }) => `<p>${name} $${price}</p>`],
    ["b", ({ name, price }) => `<p>${name} $${price}</p>`],
  ])("does not name a section's only dish by its title in %s", (tag, render) => {
    const titles = ["Soups", "Starters", "From Our Garden", "Sides"];
    const body = titles.map((title, at) => `<${tag}>${title}</${tag}>${render(ALL[at])}`);
    expect(read(body.join("")).sections).toMatchObject(
      titles.map((name, at) => ({ name, dishes: [{ name: ALL[at].name }] })),
    );
  });

  it.each([
    ["<details><summary>Snacks</summary>", "Snacks"],
    ["<p>Add:</p>", "Add:"],
  ])("takes %s for a heading", (start, name) => {
    expect(read(start + CLEAR_LAYOUTS["dotted leaders"](ALL)).sections).toMatchObject([{ name }]);
  });

  it("keeps a dish that is named like a label, and gives it no diet", () => {
    const dish = readCard("<h4>Vegetarian</h4><p>$9</p>");
    expect(dish).toMatchObject({ name: "Vegetarian", price: 9, diets: [] });
  });

  it.each(['<div class="page navbar">', "<header>"])("reads a menu that is all in %s", (start) => {
    expect(dishesOf(readHtml(`<body>${start}${OTHERS}</body>`))).toHaveLength(6);
  });

  it("does not give a table's only price to its first row", () => {
    const table = (name) => `<table><tr><td>Bread<td><tr><td>${name}<td>$9</table>`;
    expect(read(["Soup", "Pie", "Tart"].map(table).join("<hr>")).sections).toEqual([]);
  });

  it("names a dish's tab, so that a happy-hour price is not taken for the usual one", () => {
    const layout = CLEAR_LAYOUTS["a table"];
    const tabs = '<a href="#one">Dinner</a><br><a href="#two">Happy Hour</a>';
    const panel = (id) =>
      `<div id="${id}">${renderMenu(layout, { Starters: SECTIONS.Starters })}</div>`;
    expect(
      read(`<h1>Elm</h1><p>${tabs}</p>${panel("one")}${panel("two")}`).sections.map(
        ({ name }) => name,
      ),
    ).toEqual(["Dinner / Starters", "Happy Hour / Starters"]);
  });

  it("reads dishes with no prices only where they are marked as a menu's items", () => {
    const render = (name) =>
      ALL.map(
        (dish) => `<div class="${name}"><h4>${dish.name}</h4><p>${dish.about}</p></div>`,
      ).join("");
    expect(dishesOf(read(render("menu-item")))).toHaveLength(6);
    expect(read(render("box"))).toMatchObject({
      sections: [],
      rows: expect.arrayContaining(["Half Duck"]),
    });
  });

  it("gives as text a price that belongs to none of the dishes", () => {
    const { rows } = read(
      `${renderMenu(CLEAR_LAYOUTS["a table"])}<h2>Tasting</h2><p>Five courses</p><p>$95</p>`,
    );
    expect(rows).toEqual(["[Beside the dishes of Mains]", "Tasting", "Five courses", "$95"]);
  });
});

describe("a part of a menu that has no prices", () => {
  const layout = CLEAR_LAYOUTS["bold names and prices"];

  it.each([
    ["one dish", "<p><strong>Catch of the day</strong></p><p>Ask us</p>", "Catch of the day"],
    [
      "a section",
      "<h2>Desserts</h2><p>Apple pie<br>Lemon tart<br>Chocolate cake</p>",
      "Lemon tart",
    ],
    ["in Italian", "<h2>Dolci</h2><p>Zeppole<br>Cassata<br>Babà<br>Bonet</p>", "Bonet"],
  ])("is kept as text: %s", (_, extra, row) => {
    const reading = read(`${renderMenu(layout)}<section>${extra}</section>`);
    expect([dishesOf(reading).length, reading.rows]).toEqual([6, expect.arrayContaining([row])]);
  });
});

it.each([
  ["a set price", "<p>Seven courses, $120</p>"],
  ["one dish", "<p>Cheese pizza $14</p>"],
  ["two dishes", "<p>Gricia 18</p><p>Trippa 21</p>"],
  ["three names", "<ul><li>Tacos<li>Burritos<li>Tortas</ul>"],
  ["one section", "<h2>Dolci</h2><p>Zeppole<br>Cassata</p>"],
  ["no prices", "<h2>Primi</h2><p>Risotto<br>Gricia</p><h2>Secondi</h2><p>Trippa<br>Coda</p>"],
])("gives the text of a short menu with %s", (_, body) => {
  expect(read(body).rows).not.toEqual([]);
  expect(read(body, "Elm").rows).toEqual([]);
});

it.each([
  "<p>Our pizza and wine menu is coming soon</p><p>Call for tacos</p>",
  "<p>Elm Pizza, Salem MA 01970</p><p>Pizza</p>",
  "<p>Monday 11 - 9</p><p>Friday 11 - 10</p>",
  '<p>Pizza</p><p>Wine</p><p><a href="/menu.pdf">Download</a></p>',
])("does not take %s for a short menu", (body) => {
  expect(read(body).rows).toEqual([]);
});

describe("prices", () => {
  it.each([
    ["<p>Glass 12 / Bottle 48</p>", undefined, "Glass 12 / Bottle 48"],
    ["<p>$11/Small</p><p>$19/Large</p>", undefined, "$11/Small / $19/Large"],
    ["<ul><li><i>Cup</i><p>$4</p><li><i>Bowl</i><p>$7</p></ul>", undefined, "Cup $4 / Bowl $7"],
    ["<p>72 pieces $90</p>", 90, "72 pieces $90"],
    ["<p>$12 – $18</p>", undefined, "$12 – $18"],
    ["<p>from $12</p>", undefined, "from $12"],
    ["<p>$12+</p>", undefined, "$12+"],
    ["<p>Market Price</p>", undefined, "Market Price"],
    ['<p class="price">2 for $10</p>', undefined, "2 for $10"],
    ["<p>$12<sup>50</sup></p>", 12.5, undefined],
    ["<p>$12<small>.50</small></p>", 12.5, undefined],
    ["<p>12,50 €</p>", 12.5, undefined],
    ["<p>$1,250.00</p>", 1250, undefined],
    ["<p>1.200 €</p>", undefined, "1.200 €"],
    ["<p>$.75</p>", 0.75, undefined],
    ["<p>$0.00</p>", undefined, undefined],
    ["<p hidden>$3</p><p>$8</p>", 8, undefined],
    ["<p><span>$1</span><span>2</span></p>", undefined, undefined],
    ["<p>with salad. Add chicken $6</p>", undefined, undefined],
    ["<p>with truffle +$6</p>", undefined, undefined],
    ["<p>with truffle $6 extra</p>", undefined, undefined],
    ["<p>17</p><p>Lovely</p>", undefined, undefined],
    ["<p>with fries $4</p>", undefined, undefined],
    ["<p><em>Wine pairing: Chablis $14</em></p>", undefined, undefined],
    ['<p><span>Add chicken</span><span class="price">$6</span></p>', undefined, undefined],
    ['<p>$9</p><ul class="addons"><li><b>Salmon</b><i class="price">$6</i></ul>', 9, undefined],
    ['<span class="rating">4.75</span>', undefined, undefined],
    [
      '<p data-hook="variant.name">Beef</p><p>$5</p><p data-hook="variant.name">Lamb</p><p>$7</p>',
      undefined,
      "Beef $5 / Lamb $7",
    ],
    ["<p>Chicken $12</p><p>Beef $14</p>", undefined, undefined],
    ["<p>$30/person</p>", 30, "$30/person"],
    ["<p>$4 per 100g</p>", 4, "$4 per 100g"],
    ["<p>3 for $10</p>", undefined, "3 for $10"],
    ["<p>$14½</p>", undefined, "$14½"],
    ["<p>$14 1/2</p>", undefined, "$14 1/2"],
    ["<p>kr89</p>", undefined, "kr89"],
    ["<p>$2</p><ul><li>6 pcs<li>12 pcs</ul>", 2, undefined],
  ])("reads %s as %s, %s", (price, number, text) => {
    const dish = readCard(`<h4>Special Pie</h4>${price}`);
    expect([dish.name, dish.price, dish.price_text]).toEqual(["Special Pie", number, text]);
  });

  it.each([
    ["Chicken 65 14", "Chicken 65", 14],
    ["Wings (6) 12", "Wings (6)", 12],
    ["Rioja 2019 56", "Rioja 2019", 56],
    ["Ribeye 12oz 45", "Ribeye 12oz", 45],
    ["Paella for 2 60", "Paella for 2", 60],
    ["3 Tacos 12", "3 Tacos", 12],
    ["Merlot 12 48", "Merlot", undefined],
    ["Burger 14 (add bacon 2)", "Burger", 14],
    ["Goulash <sup>1,7</sup> 14", "Goulash ¹,⁷", 14],
    ["Goulash (1, 3, 7) 14", "Goulash (1, 3, 7)", 14],
  ])("splits the line %j", (line, name, price) => {
    const lines = [line, ...ALL.map((dish) => `${dish.name} ${dish.price}`)];
    const [dish] = dishesOf(read(lines.map((text) => `<p>${text}</p>`).join("")));
    expect([dish.name, dish.price]).toEqual([name, price]);
  });

  it("labels a table's prices by their columns, and skips a column that is not of prices", () => {
    const rows = [
      ["Merlot", 13, 12, 48],
      ["Pinot", 14, "", 70],
      ["Riesling", 11, 10, 40],
    ];
    const table = `<table><tr><th>Wine<th>ABV<th>Glass<th>Bottle${rows.map((cells) => `<tr><td>${cells.join("<td>")}`).join("")}</table>`;
    expect(dishesOf(read(table)).map(({ price_text }) => price_text)).toEqual([
      "Glass 12 / Bottle 48",
      "Bottle 70",
      "Glass 10 / Bottle 40",
    ]);
  });

  it("labels prices by a header that spans several columns", () => {
    const rows = ALL.map(({ name }) => `<tr><td>${name}<td><td>4.50<td>8.50`).join("");
    const table = `<table><tr><th colspan="2">Soup<th>Cup<th>Bowl${rows}</table>`;
    expect(dishesOf(read(table))[0].price_text).toBe("Cup 4.50 / Bowl 8.50");
  });

  it.each(["beans – 15 made hot – 3", "beans 15 with duck 19"])(
    "keeps a dish whose description is %j, and gives it neither price",
    (about) => {
      const layout = CLEAR_LAYOUTS["the price after the description"];
      const body = `${layout(ALL)}<h4>Stew</h4><p>${about}</p>`.replaceAll("$", "");
      const { name, description, price } = dishesOf(read(body)).at(-1);
      expect([name, description, price]).toEqual(["Stew", about, undefined]);
    },
  );

  const describeWith = (text) => (name, at) => `<h4>${name}</h4><p>${text(at)}</p>`;
  it.each([
    ["a dish's number", (name, at) => `<tr><td>${30 + at * 2}<td>${name}</tr>`],
    ["calories", (name, at) => `<tr><td>${name}<td data-label="Calories">${410 + at * 30}</tr>`],
    ["a party's size", describeWith((at) => `Serves 2-${4 + at * 2}`)],
    ["a rating", describeWith((at) => `★ 4.${at + 1}`)],
    ["a saving", describeWith((at) => `Save $${at + 2}`)],
    ["a strength", describeWith((at) => `ABV 5.${at}5 | Vermont`)],
    ["a date", describeWith((at) => `0${at + 1}.11`)],
  ])("does not take %s for a price", (_, render) => {
    const { sections, rows } = read(ALL.map(({ name }, at) => render(name, at)).join(""));
    expect([sections, rows.join()]).toEqual([[], expect.stringContaining("Half Duck")]);
  });

  it.each([
    [[12, 18, 10], 0],
    [[12, 19, 11], 3],
  ])("reads whiskies that end in %j as %i dishes", (numbers, count) => {
    const list = numbers.map((number, at) => `<li>Glen ${ALL[at].name} ${number}`).join("");
    expect(dishesOf(read(`<h2>Scotch</h2><ul>${list}</ul>`))).toHaveLength(count);
  });

  it("drops the last dish of a page that was cut short, whose price may have lost a digit", () => {
    const html = renderPage(renderMenu(CLEAR_LAYOUTS["plain lines"]));
    const reading = readHtml(html.slice(0, html.indexOf("Half Duck 4") + 11));
    expect([reading.cut, dishesOf(reading).at(-1).name]).toEqual(["cut_short", "Steak Frites"]);
  });
});

describe("diets and allergens", () => {
  const LEGEND =
    "<p>V = Vegetarian | VG = Vegan | N = contains nuts | GF = gluten free option available</p>";
  const ICONS = '<p><img src="leaf.png"> Vegan <img src="wheat.png"> Gluten free</p>';

  it.each([
    ["<h4>Pie (V)</h4>", LEGEND, ["vegetarian"], null],
    ["<h4>Pie VG, N</h4>", LEGEND, ["vegan"], ["nuts"]],
    ["<h4>Pie (v)</h4>", "<p>Vegan (V), Vegetarian (VE)</p>", ["vegan"], null],
    ["<h4>Pie †</h4>", "<p>† vegan</p>", ["vegan"], null],
    ["<h4>Pie (GF)</h4>", "", ["gluten_free"], null],
    ["<h4>Pie</h4><p>Leeks and potato. (vegan)</p>", "", ["vegan"], null],
    ["<h4>Pie</h4><p>leeks, potato (VG)</p>", LEGEND, ["vegan"], null],
    ["<h4>Pie</h4><p>leeks, potato GF</p>", "", ["gluten_free"], null],
    ["<h4>Pie</h4><p>leeks, potato †</p>", "<p>† vegan</p>", ["vegan"], null],
    ["<h4>Pie</h4><p>beef, cashew cheese (vegan)</p>", LEGEND, [], null],
    ["<h4>Pie</h4><p>beef, gravy (GF)</p>", "", [], null],
    ["<h4>Pie</h4><p>beef, cheese†, onion</p>", "<p>† vegan</p>", [], null],
    [
      '<h4>Pie</h4><span class="tag">Vegan</span><span class="tag">Nut-free</span>',
      "",
      ["vegan", "nut_free"],
      null,
    ],
    ['<h4>Pie <img src="x.png" alt="Vegetarian"></h4>', "", ["vegetarian"], null],
    ['<h4>Pie <img src="wheat.png"></h4>', ICONS, ["gluten_free"], null],
    ["<h4>Pie</h4><p>Contains: milk, eggs</p>", "", [], ["milk", "eggs"]],
    ["<h4>Pie (vegan)</h4><p>Allergens: milk</p>", "", [], ["milk"]],
    ["<h4>Pie (V)</h4>", "", [], null],
    ["<h4>Pie (GF)</h4>", LEGEND, [], null],
    ["<h4>Pie (GF)</h4>", "<p>GF: can be made gluten free</p>", [], null],
    ["<h4>Pie (GF)</h4>", "<p>Items marked GF can be prepared without gluten.</p>", [], null],
    ["<h4>Pie (GF*)</h4>", "", [], null],
    ["<h4>Pie*</h4>", "<p>*Vegan cheese is 2 dollars more</p>", [], null],
    ["<h4>Vegan Pie</h4><p>A vegetarian favourite, with nuts</p>", "", [], null],
    ["<h4>Pie</h4><p>leeks (vegan option)</p>", "", [], null],
    ["<h4>Pie</h4><p>beef, or mushrooms (vegan)</p>", "", [], null],
    ["<h4>Pie</h4><p>beef, gravy (GF), potato</p>", "", [], null],
    ['<h4>Pie <img src="leaf.png"><i class="vegan"></i></h4>', "", [], null],
    ['<h4>Pie</h4><div class="w-condition-invisible"><img alt="Vegan"> Vegan</div>', "", [], null],
    ['<h4>Pie <img src="x.png" alt="Vegan dish"></h4>', "", ["vegan"], null],
    ["<h4>Pie</h4><p>Leeks. Not GF</p>", "", [], null],
    ["<h4>Pie</h4><p>Without the crust (GF)</p>", "", [], null],
    ["<h4>Pie</h4><p>beef, side of kale (vegan)</p>", "", [], null],
    ["<h4>Pie (GF)</h4>", "<p>GF = gluten friendly</p>", [], null],
    ["<h4>Pie</h4><p>Available as:</p><p>Vegan</p>", "", [], null],
    ["<h4>Pie</h4><p><b>Gluten free</b> +$2</p>", "", [], null],
    ['<h4>Pie</h4><p class="tag inactive">Vegan</p>', "", [], null],
    ["<h4>Pie</h4><p>Allergens: ask your server</p>", "", [], null],
  ])("reads %s beside %j", (dish, legend, diets, allergens) => {
    expect(readCard(`${dish}<p>$9</p>`, legend)).toMatchObject({ price: 9, diets, allergens });
  });

  it("does not give a dish the icons of its neighbour or of the legend", () => {
    const cards = ALL.map(({ name, price }, index) =>
      card(`${index === 1 ? '<img src="leaf.png">' : ""}<h4>${name}</h4><p>$${price}</p>`),
    );
    expect(dishesOf(read(cards.join("") + ICONS)).map(({ diets }) => diets.join())).toEqual([
      "",
      "vegan",
      "",
      "",
      "",
      "",
    ]);
  });
});

it.each([
  ["a shop", ["Logo T-shirt $25", "Tote Bag $18", "Gift Card $50", "Cap $22", "Hoodie $60"]],
  ["opening hours", ["Monday 11 - 9", "Tuesday 11 - 9", "Friday 11 - 10", "Saturday 12 - 10"]],
  [
    "branches",
    ["Soho 212.555.0191", "Harlem 212-555-0192", "Astoria (718) 555 0193", "Newark, NJ 07102"],
  ],
  ["events", ["Pasta night, March 12", "Wine and cheese, April 3", "Oyster party, May 21"]],
  ["goods and some food", ["Chili Sauce $9", "Coffee Mug $14", "Tote Bag $18", "Gift Card $50"]],
  ["classes", ["Pasta Class $85", "Wine Night on May 2 $45", "Bread Workshop $60"]],
  ["packages", ["Beer Package $30", "Wine Package $40", "Olive Room $500"]],
  ["steps", ["Pizza class 1", "Pasta class 2", "Bread class 3", "Cake class 4"]],
])("finds no menu in a list of %s", (_, lines) => {
  expect(read(lines.map((line) => `<p><b>${line}</b></p>`).join(""), "Elm")).toMatchObject({
    sections: [],
    rows: [],
  });
});

it.each([
  ["gift cards", [25, 50, 75].map((price) => card(`<h4>Gift Card</h4><p>$${price}</p>`))],
  ["links", ["About", "Press", "Jobs"].map((name) => card(`<h4>${name}</h4><p>Read on</p>`))],
  ["hours", ["Monday", "Friday", "Sunday"].map((day) => `<tr><td>${day}<td>11.00<td>22.00</tr>`)],
])("finds no dishes among the %s beside a picture of the menu", (_, items) => {
  expect(read(`<img src="menu.jpg">${items.join("")}`).sections).toEqual([]);
});

describe("fuzzing", () => {
  const dish = fc.record({
    about: fc.constantFrom(
      "",
      "tomato, basil",
      "serves 2",
      "aged 12 months",
      "Add egg $2",
      "3 eggs, toast",
    ),
    price: fc.oneof(
      fc.integer({ min: 4, max: 180 }).map(String),
      fc.integer({ min: 4, max: 60 }).map((whole) => `${whole}.95`),
    ),
  });
  const menu = fc
    .array(fc.array(dish, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 4 })
    .map((lists) =>
      Object.fromEntries(
        lists.map((dishes, at) => [
          `Course ${"ABCD"[at]}`,
          dishes.map((one, index) => ({ ...one, name: nameDish(at * 5 + index) })),
        ]),
      ),
    );
  const heading = fc
    .constantFrom("h2", "h4", "b", "p")
    .map((tag) => (name) => `<div><${tag}>${name}</${tag}></div>`);
  const layouts = { ...CLEAR_LAYOUTS, ...UNCLEAR_LAYOUTS };

  it("never gives a dish another's price, in any layout", () => {
    check(
      fc.property(
        fc.constantFrom(...Object.keys(layouts)),
        menu,
        heading,
        (layout, sections, renderHeading) => {
          const prices = new Map(
            Object.values(sections)
              .flat()
              .map(({ name, price }) => [name.toLowerCase(), Number(price)]),
          );
          for (const { name, price } of dishesOf(
            read(renderMenu(layouts[layout], sections, renderHeading)),
          )) {
            const own = /pasta \w+/.exec(name.toLowerCase())?.[0];
            if (own && price !== undefined) expect(price, name).toBe(prices.get(own));
          }
        },
      ),
      1000,
    );
  });

  it("gives valid dishes, and no diet, for any markup", () => {
    const piece = fc.oneof(
      fc.constantFrom(
        ...`<div> </div> <p> </p> <b> </b> <h3> </h3> <br> <table><tr><td> <td> </table> <li> <sup> <pre> <!-- --> <svg> <nav> <a\thref=#a> <i\tid=a\tclass=price> <p\titemscope\titemtype=/MenuItem> <b\titemprop=name> <b\titemprop=constructor> $ 12 .50 / Soup Glass Mon-Fri 5-9pm Hours &amp ( )`.split(
          " ",
        ),
      ),
      fc.constant(" "),
      fc.constant(card("<h4>Vegan pie</h4><p>$9</p>")),
      fc.string({ unit: "binary", maxLength: 4 }),
    );
    check(
      fc.property(fc.array(piece, { maxLength: 80, size: "max" }), (pieces) => {
        const { sections, hours } = read(pieces.join(""));
        menuContent.parse({ sections, hours, offers: [] });
        expect(dishesOf({ sections }).flatMap(({ diets }) => diets)).toEqual([]);
      }),
    );
  });
});
