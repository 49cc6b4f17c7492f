/** Builds the text that an `fnm-v1` signature covers. */
import { PROTOCOL_DIETS } from "../../diets.ts";
import { isObject } from "../../structured/graph.ts";
import { type ProtocolParts, toObject } from "./parts.ts";

type Fields = Record<string, unknown>;

/** The platform's REST answer has the price in `offers`, and its MCP answer has it in the item. */
function toSignedItem(item: Fields, categoryName: unknown, menuCurrency: unknown): Fields {
  const offer = toObject([item.offers].flat()[0]);
  const dietary = toObject(item.dietary);
  const allergens = item.allergens ?? [];
  return {
    category_name: categoryName ?? "",
    name: item.name,
    description: item.description ?? null,
    price: item.price ?? offer.price ?? 0,
    currency: item.currency ?? offer.priceCurrency ?? menuCurrency ?? null,
    available: item.available ?? true,
    preparation_time_minutes: item.preparation_time_minutes ?? item.preparation_time ?? null,
    ...Object.fromEntries(
      PROTOCOL_DIETS.map((diet) => [`dietary_${diet}`, dietary[diet] ?? false]),
    ),
    allergens: Array.isArray(allergens) ? allergens.toSorted(compare) : allergens,
  };
}

/** By code unit, as JavaScript's `<` does. A locale's order would give another hash. */
function compare(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a !== "string" || typeof b !== "string") return 0;
  return a < b ? -1 : Number(a > b);
}

function sortKeys(_: string, value: unknown): unknown {
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => compare(a, b)))
    : value;
}

export function listSignedItems({ menu, categories, items }: ProtocolParts): Fields[] {
  const names = new Map(categories.map(({ value }) => [value.id, value.name]));
  return items.map(({ value }) =>
    toSignedItem(value, names.get(value.category_id), menu.value.currency),
  );
}

export function buildSignedContent(parts: ProtocolParts): string {
  const items = listSignedItems(parts).toSorted(
    (a, b) =>
      compare(a.category_name, b.category_name) ||
      compare(a.name, b.name) ||
      compare(a.price, b.price),
  );
  const protocol_version = parts.menu.value.protocol_version ?? parts.root.value.version ?? "1.0";
  return JSON.stringify({ protocol_version, items }, sortKeys);
}

/**
 * The item with only what the signature covers, and its choices. Anyone could have added the rest,
 * such as `suitableForDiet` or a second price, without breaking the signature.
 */
export function keepSignedFields(item: Fields, signed: Fields): Fields {
  const { name, description, price, currency, available } = signed;
  return {
    name,
    description,
    price,
    currency,
    available,
    category_id: item.category_id,
    dietary: Object.fromEntries(PROTOCOL_DIETS.map((diet) => [diet, signed[`dietary_${diet}`]])),
    allergens: item.allergens,
    customization_options: item.customization_options,
  };
}
