/** Sections and dishes, from schema.org's Menu or from Menu Protocol. */
import { type Dish, diet, type Section } from "../../../contract/menu.ts";
import { nonEmpty } from "../../../support/lists.ts";
import { joinParts, truncate } from "../../../support/text.ts";
import { dependsOnAllergens, isContradicted } from "../diets.ts";
import {
  MAX_DESCRIPTION,
  MAX_DISHES,
  MAX_NAME,
  MAX_PRICE_TEXT,
  type MenuProblem,
} from "../model.ts";
import { findCurrency, parsePrice } from "../prices.ts";
import { forgetNoAllergens } from "../trust.ts";
import { describeUnavailable } from "../yes-or-no.ts";
import { isOnSale, readAllergens, readChoices, readDiets } from "./declarations.ts";
import { type Graph, type LocatedValue } from "./graph.ts";

const MAX_SECTION_DEPTH = 8;

export function readCurrencyCode(
  graph: Graph,
  offers: LocatedValue[],
  problems: MenuProblem[],
): string | undefined {
  for (const offer of offers) {
    for (const name of ["priceCurrency", "currency"]) {
      const code = graph.text(offer, name)?.toUpperCase();
      if (!code) continue;
      if (/^[A-Z]{3}$/.test(code)) return code;
      problems.push({
        path: `${offer.path}.${name}`,
        message: "A currency is a three-letter code, such as USD.",
      });
    }
  }
  return undefined;
}

/** What a price buys, such as "Glass" or "72 pieces". */
function readPriceLabel(graph: Graph, offer: LocatedValue): string | undefined {
  const [quantity] = graph.get(offer, "eligibleQuantity", "referenceQuantity");
  const amount =
    quantity &&
    joinParts(" ", [
      graph.text(quantity, "value", 10),
      graph.text(quantity, "unitText", 30) ?? graph.text(quantity, "name", 30),
    ]);
  const named = ["name", "description", "unitText"].map((name) => graph.text(offer, name, 40));
  return named.find(Boolean) ?? (amount === "1" ? undefined : amount);
}

function readPrice(
  graph: Graph,
  item: LocatedValue,
  problems: MenuProblem[],
): Pick<Dish, "price" | "currency" | "price_text"> {
  const ownWords = ["name", "description"].map((name) => graph.text(item, name, 40));
  const offers = [item, ...graph.get(item, "offers")].flatMap((offer) =>
    [offer, ...graph.get(offer, "priceSpecification")].map((node) => ({ node, offer })),
  );
  const priced = offers.flatMap(({ node, offer }) => {
    const range = ["lowPrice", "highPrice"].flatMap((name) => graph.text(node, name, 20) ?? []);
    const text = graph.text(node, "price", 40) ?? (range.length === 2 && range.join("–"));
    const labels = [node, offer].map((one) =>
      one === item ? undefined : readPriceLabel(graph, one),
    );
    return text ? { node, text, label: labels.find((one) => one && !ownWords.includes(one)) } : [];
  });
  const [first] = priced;
  if (!first) {
    const price_text = graph.text(item, "price_text", MAX_PRICE_TEXT);
    return price_text ? { price_text } : {};
  }
  if (priced.some(({ text }) => /^-\d/.test(text))) {
    problems.push({ path: `${first.node.path}.price`, message: "A price cannot be negative." });
    return {};
  }
  const nodes = offers.map(({ node }) => node);
  const currency = readCurrencyCode(graph, nodes, problems) ?? findCurrency(first.text);
  const stated = graph.get(first.node, "price")[0]?.value;
  const isSingle = priced.every(({ text }) => text === first.text);
  const price = typeof stated === "number" ? stated : parsePrice(first.text);
  const written = new Set(
    priced.map(({ label, text }) =>
      label?.endsWith(text) ? label : joinParts(": ", [label, text]),
    ),
  );
  const price_text = truncate([...written].join(" / "), MAX_PRICE_TEXT);
  if (!isSingle || price === undefined) return { price_text, currency };
  return priced.some(({ label }) => label) ? { price, price_text, currency } : { price, currency };
}

function readDetails(
  graph: Graph,
  item: LocatedValue,
  hasDefaults: boolean,
  problems: MenuProblem[],
): Omit<Dish, "name"> {
  const listed = readAllergens(item, problems);
  const allergens = listed === "unreadable" ? null : listed;
  const { yes, no: flaggedFalse } = readDiets(graph, item, problems);
  const no = hasDefaults ? [] : flaggedFalse;
  const contradicted = yes.filter((one) => no.includes(one) || isContradicted(one, allergens));
  for (const one of contradicted)
    problems.push({
      path: item.path,
      message: `It is declared ${one}, but its allergens or other flags say otherwise.`,
    });
  // Flags have no order, so they take ours.
  const diets = (hasDefaults ? diet.options.filter((one) => yes.includes(one)) : yes).filter(
    (one) => !contradicted.includes(one) && !(listed === "unreadable" && dependsOnAllergens(one)),
  );
  const priced = readPrice(graph, item, problems);
  return {
    description: graph.text(item, "description", MAX_DESCRIPTION),
    ...(hasDefaults && priced.price === 0 ? {} : priced),
    diets,
    not_for: nonEmpty(no),
    allergens,
    choices: readChoices(graph, item, diets, problems),
  };
}

/**
 * Menu Protocol writes false for a diet, and 0 for a price, where it knows nothing. `hasDefaults`
 * reads those as unknown. Whether its empty list of allergens means none is left to the caller.
 */
export function readDish(
  graph: Graph,
  item: LocatedValue,
  problems: MenuProblem[],
  hasDefaults: boolean,
): Dish | undefined {
  const name = graph.text(item, "name", MAX_NAME);
  if (!name) {
    problems.push({ path: `${item.path}.name`, message: "A dish needs a name." });
    return undefined;
  }
  const isServed = isOnSale(graph, item, problems);
  // A mistake in a dish that nobody will see does not hold up the menu.
  const details = readDetails(graph, item, hasDefaults, isServed ? problems : []);
  if (isServed) return { name, ...details };
  problems.push({ path: item.path, message: describeUnavailable(name), isWarning: true });
  return undefined;
}

/** A page may hold Menu Protocol's items too, with nobody to vouch for their defaults. */
function readListedDish(
  graph: Graph,
  item: LocatedValue,
  list: LocatedValue,
  problems: MenuProblem[],
): Dish | undefined {
  const hasDefaults =
    graph.get(item, "category_id").length > 0 && graph.get(list, "categories").length > 0;
  const dish = readDish(graph, item, problems, hasDefaults);
  return dish && hasDefaults ? forgetNoAllergens(dish) : dish;
}

/** Nested sections become one list, each named by its path: "Dinner / Starters". */
export function readSections(
  graph: Graph,
  menus: LocatedValue[],
  problems: MenuProblem[],
): { sections: Section[]; isCut: boolean } {
  const sections: Section[] = [];
  // References can form a loop.
  const seen = new Set<unknown>();
  let count = 0;
  let isTooDeep = false;

  function visit(node: LocatedValue, names: (string | undefined)[]): void {
    if (seen.has(node.value)) return;
    if (names.length > MAX_SECTION_DEPTH) {
      isTooDeep = true;
      problems.push({
        path: node.path,
        message: `The limit is ${MAX_SECTION_DEPTH} levels of sections.`,
      });
      return;
    }
    seen.add(node.value);
    const items = graph.get(node, "hasMenuItem", "items");
    if (count <= MAX_DISHES && count + items.length > MAX_DISHES)
      problems.push({ path: node.path, message: `The limit is ${MAX_DISHES} dishes.` });
    const dishes = items
      .slice(0, Math.max(0, MAX_DISHES - count))
      .flatMap((item) => readListedDish(graph, item, node, problems) ?? []);
    count += items.length;
    if (dishes.length > 0)
      sections.push({
        name: truncate(joinParts(" / ", names), 200) || graph.text(node, "name") || "Menu",
        dishes,
      });
    for (const child of graph.get(node, "hasMenuSection", "categories", "sections"))
      visit(child, [...names, graph.text(child, "name", 80)]);
  }

  for (const menu of menus) visit(menu, menus.length > 1 ? [graph.text(menu, "name", 80)] : []);
  return { sections, isCut: isTooDeep || count > MAX_DISHES };
}
