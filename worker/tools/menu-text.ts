import type { Dish } from "../contract/menu.ts";
import { formatMoney, joinParts } from "../support/text.ts";

/** Marks every line, so that none of a restaurant's text can pose as a line of our own. */
export function quoteLines(text: string): string[] {
  return text.split("\n").map((line) => `> ${line}`);
}

export function formatDishLine({
  name,
  description,
  price,
  price_text,
  currency,
  diets,
  not_for,
  allergens,
}: Dish): string {
  return joinParts(" · ", [
    `- ${name}`,
    description,
    price_text
      ? joinParts(" ", [price_text, /\d$/.test(price_text) && currency])
      : price !== undefined && formatMoney(price, currency ?? null),
    diets.length > 0 ? `declared ${diets.join(", ")}` : "diets unknown",
    not_for && `not ${not_for.join(", ")}`,
    allergens ? `declared allergens: ${allergens.join(", ") || "none"}` : "allergens unknown",
  ]);
}
