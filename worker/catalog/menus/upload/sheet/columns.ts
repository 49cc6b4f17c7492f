/** Tells what a column of a spreadsheet holds, from its heading. */
import type { Diet } from "../../../../contract/menu.ts";
import { fold } from "../../../../support/text.ts";
import { isCommonAllergen } from "../../allergens.ts";
import { parseDiet } from "../../diets.ts";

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
};
export type Field = keyof typeof HEADINGS;

const CURRENCY = /[£€₹]|\b(?:USD|CAD|MXN|GBP|EUR|CHF|AUD|NZD|HKD|SGD|JPY|INR|AED|SEK|NOK|DKK)\b/i;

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
  return fold(heading.slice(0, 100).replace(/(?<=[a-z])(?=[A-Z])/g, " "));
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

  const currency = CURRENCY.exec(heading.replaceAll("_", " "))?.[0];
  if (HEADINGS.price.test(toWords(heading.replace(currency ?? "", "")).replace(/ in$/, "")))
    return { ...place, kind: "price", currency: currency?.toUpperCase() };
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
