import { expect, it } from "vitest";
import { checkUpload } from "../../worker/catalog/menus/upload/check-upload.ts";
import { callTool } from "../support/clients.ts";
import { useWorld } from "../support/world.ts";
import { listDishes, listPaths, upload } from "./support.ts";

useWorld();

async function read(body) {
  const { content, report } = await checkUpload(
    new Request("http://localhost", { method: "POST", body }),
    [],
  );
  return { ...report, sections: JSON.parse(JSON.stringify(content.sections)) };
}

const ROWS = [
  ["Section", "Name", "Description", "Price", "Diets", "Allergens"],
  ["Mains", "Pie", 'Leeks, "new" potatoes', "14.50", "vegetarian", "gluten; egg"],
  ["Mains", "Rice", "", "4", "Vegan, Gluten-Free", "none"],
  ["Desserts", "Crème brûlée", "", "", "", ""],
];
const SECTIONS = [
  {
    name: "Mains",
    dishes: [
      {
        name: "Pie",
        description: 'Leeks, "new" potatoes',
        price: 14.5,
        diets: ["vegetarian"],
        allergens: ["gluten", "egg"],
      },
      { name: "Rice", price: 4, diets: ["vegan", "gluten_free"], allergens: [] },
    ],
  },
  { name: "Desserts", dishes: [{ name: "Crème brûlée", diets: [], allergens: null }] },
];

function save(separator = ",", lineEnd = "\r\n", rows = ROWS) {
  const quote = (cell) =>
    cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((cells) => cells.map(quote).join(separator) + lineEnd).join("");
}
const toBytes = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const toUtf16 = (text) =>
  new Uint8Array(Uint16Array.from(text, (letter) => letter.charCodeAt(0)).buffer);

it("stores a CSV file, whatever its Content-Type", async () => {
  const { body } = await upload(102, save(), { "Content-Type": "application/vnd.ms-excel" });
  expect(body).toMatchObject({ stored: true, format: "csv", dishes: 3, warnings: [] });
  expect((await callTool("get_menu", { restaurant_id: 102 })).sections).toEqual(SECTIONS);
});

it.each([
  ["a byte-order mark", `\ufeff${save()}`, []],
  ["UTF-16 and tabs", toUtf16(`\ufeff${save("\t")}`), []],
  ["Windows-1252", toBytes(save()), ["$"]],
  ["semicolons and decimal commas", save(";").replace("14.50", "14,50"), []],
  ["a sep= line", `sep=;\r\n${save(";")}`, []],
  ["old Mac line ends", save(",", "\r"), []],
  ["title rows", `[Draft] Menu,,,,,\nSpring; 2036\n\n${save()}`, ["row 1", "row 2"]],
  ["blank rows", `${save(",", "\n,,,,,\n\n")}${",,,,,\n".repeat(20_000)}`, []],
  [
    "an empty first column",
    save(
      ",",
      "\n",
      ROWS.map((cells) => ["", ...cells, ""]),
    ),
    [],
  ],
  ["merged section cells", save().replace("Mains,Rice", ",Rice"), []],
  ["a section on a row of its own", save().replace("Desserts,", "Desserts\n,"), []],
  [
    "other headings",
    save().replace(/.*/, "CATEGORY, Dish name ,description,Price ($),Suitable for,Contains"),
    [],
  ],
  [
    "a second table",
    save().replace("Desserts,Crème brûlée", "Table 2\nName,Section\nCrème brûlée,Desserts"),
    ["row 4"],
  ],
  ["a rule", save().replace("Desserts", "---,---\nDesserts"), ["row 4"]],
  ["a total", `${save()}Total,,,18.50\n`, ["row 5"]],
])("reads the same menu with %s", async (_, body, warnings) => {
  const result = await read(body);
  expect([result.errors, result.sections, listPaths(result.warnings)]).toEqual([
    [],
    SECTIONS,
    warnings,
  ]);
});

it.each([
  ["Price\nPie;1.234,50 €", { price: 1234.5, currency: "EUR" }],
  ["Price\nPie;1\u202f250,00 €", { price: 1250, currency: "EUR" }],
  ["Price\nPie;１８．５０", { price: 18.5 }],
  ["Price (GBP)\nPie;9", { price: 9, currency: "GBP" }],
  ["Price;Currency\nPie; $ 9.00 ;usd", { price: 9, currency: "USD" }],
  ["price_pln\nPie;9", { price: 9, currency: "PLN" }],
  ["Price in €\nPie;9", { price: 9, currency: "EUR" }],
  ["Price;Currency\nWine;BTL 45;USD", { price_text: "BTL 45", currency: "USD" }],
  ["Price\nSoup;CUP 6", { price_text: "CUP 6" }],
  ["Item #\nNan;12", { name: "Nan" }],
  ["Section;Price;Allergens\nPie;Dishes;4;gluten", { name: "Pie", allergens: ["gluten"] }],
  ["Section;Diets;Available\nPie;Plat;vegan;In stock", { name: "Pie", diets: ["vegan"] }],
  ["Sold out\nTart;yes\nPie;no", { name: "Pie" }],
  ["GF;Vegan\nPie;GF;vegan", { diets: ["gluten_free", "vegan"] }],
  ["Price\nPie;1.200", { price_text: "1.200" }],
  ['Description\nPie;12" wide', { description: '12" wide' }],
  ['Allergens\nPie;"milk\nsoy"', { allergens: ["milk", "soy"] }],
  ["Allergens\nPie;-", { allergens: null }],
  ["Allergens;May contain\nPie;none;nuts", { allergens: ["may contain nuts"] }],
  ["Vegan;Halal;Kosher\nPie;x;FALSE;", { diets: ["vegan"], not_for: ["halal"] }],
  [
    "Milk;Contains nuts;Soy\nPie;✓;no;traces",
    { diets: [], allergens: ["milk", "may contain soy"] },
  ],
  [
    "Milk;Almonds (Y/N);Soy/Soya;Gluten (wheat);Eggs (free)\nPie;x;x;x;x;x",
    { allergens: ["milk", "almonds", "soy / soya", "gluten / wheat"] },
  ],
  ["Allergens;May contain\nPie;none;ask staff", { allergens: null }],
  ["Milk;Gluten\nPie;no;no", { diets: [], allergens: null }],
])("reads the cells %j", async (text, dish) => {
  const result = await read(`Name;${text}`);
  expect([result.errors, listDishes(result)]).toMatchObject([[], [dish]]);
});

it("points out a footnote that it takes for a dish", async () => {
  const { warnings } = await read(`${save()}\n,Prices include VAT`);
  expect(listPaths(warnings)).toEqual(["row 6"]);
});

it("says what it leaves out, cuts or assumes", async () => {
  const { warnings, dishes } = await read(
    `Name,Price,Calories,Available,Description\nSTARTERS\nPie,1.200,300,yes,${"a".repeat(301)}\nTart,4,,no`,
  );
  expect([dishes, listPaths(warnings)]).toEqual([
    2,
    ["row 1, Calories", "row 2", "row 3, Description", "row 3, Price", "row 4"],
  ]);
});

it.each([
  ["Name,Price\nPie,14,50", "row 2", "more cells"],
  ['Name,Price\nPie,4\n"Tart,5\nFlan,6', "row 3", "quotation mark"],
  ["Name,Price\n\n,4", "row 3", "needs a name"],
  ["Name,Price\nPie,-4", "row 2, Price", "negative"],
  ["Name,Price,Currency\nPie,£4,EUR", "row 2, Price", "EUR"],
  ["Name,Diets\nPie,V", "row 2, Diets", "in full"],
  ["Name,Vegan\nPie,on request", "row 2, Vegan", "yes or no"],
  ["Name,Vegan,Nut free\nPie,✓,x", "row 2, Nut free", "yes or no"],
  [`Name,Price\n${`Pie${",".repeat(99)}4\n`.repeat(2001)}`, "$", "200000 cells"],
  ['// Spring\n{"items": []}', "$", "not valid JSON"],
  ["Name,Allergens\nPie,#REF!", "row 2, Allergens", "formula"],
  ["Name,Allergens\nPie,yes", "row 2, Allergens", "in words"],
  ["Name,Allergens,Milk\nPie,none,x", "row 2, Allergens", "milk"],
  ["Name,Diets,May contain\nPie,nut-free,almonds", "row 2", "declared nut_free"],
  ["Name,Allergens,Allergens\nPie,soy,nuts", "row 1, Allergens", "means the same"],
  ["Name,Price,Allergens (free from)\nPie,4,nuts", "row 1, Allergens (free from)", "not read"],
  ["Pie,4\nTart,5", "$", "header"],
  ["Name,Price\n", "$", "No dishes"],
  [`Name,Price\n${"Pie,4\n".repeat(1001)}`, "$", "1000 dishes"],
  ["", "$", "empty"],
  ["Name,PricePie,4", "$", "--data-binary"],
  ["PK\x03\x04\x14\0", "$", "Save it as CSV"],
  [toBytes("\xd0\xcf\x11\xe0\xa1\xb1"), "$", "Save it as CSV"],
  ['<?xml version="1.0"?><Workbook>', "$", "Save it as CSV"],
  ["--x\r\nContent-Disposition: form-data\r\n\r\nName,Price\nPie,4\r\n--x--", "$", "--data-binary"],
])("refuses a file, and names the place and the cause (%#)", async (body, path, cause) => {
  expect((await read(body)).errors).toEqual([{ path, message: expect.stringContaining(cause) }]);
});
