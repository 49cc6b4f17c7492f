/** Tells what a column of a spreadsheet holds, from its heading. */
import type { Diet } from "../../../../contract/menu.ts";
import { fold } from "../../../../support/text.ts";
import { isCommonAllergen } from "../../allergens.ts";
import { parseDiet } from "../../diets.ts";
import { isCurrencyCode } from "../../prices.ts";

const HEADINGS = {
  name: /^(?:(?:menu )?(?:dish|item|product)(?:es|s)?(?: name| title)?|name(?: of dish)?|title|nom|plat|nombre|plato|gericht|nome|piatto)$/,
  menu: /^(?:part of )?menu(?: name)?$/,
  section:
    /^(?:(?:part of )?(?:menu )?(?:section|category|group|course)(?: name)?|categorie|categoria|kategorie)$/,
  description:
    /^(?:(?:dish |item )?description|desc|details|beschreibung|descripcion|descrizione)$/,
  price: /^(?:(?:dish |item |menu |unit )?prices?|prix|precio|preis|prezzo)$/,
  currency: /^(?:(?:price )?currency(?: code)?|devise|moneda|wahrung|valuta)$/,
  diets: /^(?:diets?|dietary(?: info(?:rmation)?| tags| labels| flags)?|suitable for(?: diets?)?)$/,
  not_for: /^(?:not|unsuitable|not suitable) for(?: diets?)?$/,
  allergens:
    /^(?:(?:allergens?|allergy|allergies)(?: info(?:rmation)?| list)?|contains(?: allergens)?|allergenes?|alergenos|allergeni)$/,
  traces: /^(?:may contain(?: traces(?: of)?)?|traces(?: of)?)$/,
  available: /^(?:(?:is )?available|availability|in stock)$/,
  sold_out: /^(?:(?:is )?sold out|out of stock|unavailable)$/,
};
export type Field = keyof typeof HEADINGS;

/** The currency in a heading such as "Price (€)" or "price_usd", if it is one of prices. */
function readPriceHeading(heading: string): { currency?: string } | undefined {
  const words = toWords(heading).replace(/ in\b/, "");
  if (HEADINGS.price.test(words)) return { currency: /[£€₹]/.exec(heading)?.[0] };
  const code = /^\w{3}\b(?= )|(?<= )\w{3}$/.exec(words)?.[0] ?? "";
  const isPrice = HEADINGS.price.test(words.replace(code, "").trim());
  const currency = code.toUpperCase();
  return isPrice && isCurrencyCode(currency) ? { currency } : undefined;
}

export type Column = { heading: string; index: number } & (
  | { kind: Field; currency?: string }
  | { kind: "diet"; diet: Diet }
  | { kind: "allergen"; allergen: string }
  | { kind: "unknown" }
);

function isField(name: string): name is Field {
  return name in HEADINGS;
}

function toWords(heading: string): string {
  // "Item #" is the item's number, and not its name.
  return fold(
    heading
      .slice(0, 100)
      .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
      .replace(/(?<=\w ?)#/, " number"),
  );
}

/** Reads "Contains sesame", and headings of several names, such as "Milk/Dairy" and "Gluten (wheat)". */
function readAllergenHeading(heading: string): string | undefined {
  const names = heading
    .slice(0, 100)
    .split(/[/,&()]| and | or /i)
    .map((part) => toWords(part).replace(/^(?:contains|has|allergens?) /, ""))
    .filter(Boolean);
  return names.length > 0 && names.every(isCommonAllergen) ? names.join(" / ") : undefined;
}

export function readColumn(heading: string, index: number): Column {
  const place = { heading, index };
  // Other words in brackets may change the meaning, as in "Allergens (free from)".
  const bare = heading.replace(/\((?:optional|required|y(?:es)?\/no?|s)\)/i, "");
  const words = toWords(bare);
  const [field] = Object.entries(HEADINGS).find(([, pattern]) => pattern.test(words)) ?? [];
  if (field && isField(field) && field !== "price") return { ...place, kind: field };

  const price = readPriceHeading(bare);
  if (price) return { ...place, kind: "price", ...price };
  const diet = parseDiet(words.replace(/^(?:is|dietary|suitable for) /, ""));
  if (diet) return { ...place, kind: "diet", diet };
  const allergen = readAllergenHeading(bare);
  return allergen ? { ...place, kind: "allergen", allergen } : { ...place, kind: "unknown" };
}

/** How many of a row's cells are known headings, or 0 if none of them is the dishes' name. */
export function countHeadings(cells: string[]): number {
  if (!cells.some((cell) => HEADINGS.name.test(toWords(cell.replace(/\(required\)/i, "")))))
    return 0;
  return cells.map(readColumn).filter(({ kind }) => kind !== "unknown").length;
}

/** A dish's row can hold headings by chance, as in "Dishes, Pie, 4, gluten", and so needs a closer look. */
export function isLaterHeader(cells: string[]): boolean {
  const kinds = cells.filter(Boolean).map((cell, index) => readColumn(cell, index).kind);
  const unlikeValues = kinds.filter(
    (kind) => !["unknown", "diet", "allergen", "available", "sold_out"].includes(kind),
  );
  return unlikeValues.length > 1 || !kinds.includes("unknown");
}
