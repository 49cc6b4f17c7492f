import type { AdaptedDish, Choice, Dish } from "../contract/menu.ts";
import { formatMoney, joinParts, quoteText } from "../support/text.ts";

/** Marks every line, so that none of a restaurant's text can pose as a line of our own. */
export function quoteLines(text: string): string[] {
  return text.split("\n").map((line) => `> ${line}`);
}

function formatChoice(
  { name, price_change: change, diets, not_for }: Choice,
  currency: string | undefined,
): string {
  const effects = joinParts("; ", [
    change === 0 && "no charge",
    change ? `${change > 0 ? "+" : ""}${formatMoney(change, currency ?? null)}` : undefined,
    diets && `then declared ${diets.join(", ")}`,
    not_for && `then not ${not_for.join(", ")}`,
  ]);
  return joinParts(" ", [quoteText(name), effects && `(${effects})`]);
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
  choices,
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
    choices && `choices: ${choices.map((choice) => formatChoice(choice, currency)).join(", ")}`,
  ]);
}

export function formatAdaptedLine(dish: AdaptedDish): string {
  const names = dish.only_with.map((name) => quoteText(name)).join(" or ");
  return formatDishLine({
    ...dish,
    name: `Only if ordered with ${names}: ${dish.name}. As served`,
  });
}
