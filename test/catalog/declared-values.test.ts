/** The rules on prices and diets that every reader shares. */
import { expect, it } from "vitest";
import { isContradicted } from "../../worker/catalog/menus/diets.ts";
import { findCurrency, parsePrice } from "../../worker/catalog/menus/prices.ts";

it.each([
  ["12 USD", 12, "USD"],
  ["CHF 12.50", 12.5, "CHF"],
  ["12 PCS", undefined, undefined],
  ["BTL 45", undefined, undefined],
  ["CUP 6", undefined, undefined],
])("reads %s as the price %s in %s", (text, price, currency) => {
  expect([parsePrice(text), findCurrency(text)]).toEqual([price, currency]);
});

it.each([
  ["vegan", "may contain milk", false],
  ["vegetarian", "traces of fish", false],
  ["vegan", "coconut milk", false],
  ["dairy_free", "oat milk", false],
  ["dairy_free", "may contain milk", true],
  ["nut_free", "almond milk", true],
  ["vegan", "coconut milk and cream", true],
  ["vegan", "goat milk", true],
])("%s is contradicted by %j: %s", (diet, allergen, isContradiction) => {
  expect(isContradicted(diet, [allergen])).toBe(isContradiction);
});
