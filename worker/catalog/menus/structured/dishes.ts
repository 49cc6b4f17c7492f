/** Sections and dishes, from schema.org's Menu or from Menu Protocol. */
import type { Diet, Dish, Section } from "../../../contract/menu.ts";
import { joinParts, oneLine, quoteText, truncate } from "../../../support/text.ts";
import { dependsOnAllergens, isContradicted, parseDiet } from "../diets.ts";
import { MAX_DISHES, MAX_PRICE_TEXT, type MenuProblem } from "../model.ts";
import { findCurrency, parsePrice } from "../prices.ts";
import { type Graph, isObject, type LocatedValue, stripSchemaPrefix } from "./graph.ts";

const MAX_SECTION_DEPTH = 8;

function readCurrencyCode(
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
  if (!first) return {};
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

function readDiets(
  graph: Graph,
  item: LocatedValue,
  problems: MenuProblem[],
): { yes: Diet[]; no: Diet[] } {
  const declared = { yes: new Set<Diet>(), no: new Set<Diet>() };
  const declare = (name: string, path: string, isSuitable: boolean): void => {
    const diet = parseDiet(name);
    if (diet) declared[isSuitable ? "yes" : "no"].add(diet);
    else
      problems.push({
        path,
        message: `${quoteText(name)} is not a known diet. Use one such as vegan or GlutenFreeDiet.`,
      });
  };
  for (const { value, path } of graph.get(item, "suitableForDiet")) {
    const names = isObject(value) ? (value["@id"] ?? value.name) : value;
    for (const name of typeof names === "string"
      ? names.split(",").filter((part) => part.trim())
      : [])
      declare(name, path, true);
  }
  for (const { value, path } of graph.get(item, "dietary")) {
    if (!isObject(value))
      problems.push({ path, message: 'Give an object, such as { "vegan": true }.' });
    for (const [name, flag] of Object.entries(isObject(value) ? value : {})) {
      if (typeof flag === "boolean") declare(name, `${path}.${name}`, flag);
      else if (flag !== null)
        problems.push({
          path: `${path}.${name}`,
          message: "Give true or false, or leave it out if it is unknown.",
        });
    }
  }
  return { yes: [...declared.yes], no: [...declared.no] };
}

/**
 * Returns null if there is no list. A list that cannot be read in full is "unreadable", since a
 * partial list would be taken as complete.
 */
function readAllergens(
  { value, path }: LocatedValue,
  problems: MenuProblem[],
): string[] | null | "unreadable" {
  const [, declared] =
    Object.entries(isObject(value) ? value : {}).find(([key]) =>
      /^allergens?$/i.test(stripSchemaPrefix(key)),
    ) ?? [];
  if (declared === undefined || declared === null || declared === "") return null;
  const names: unknown = typeof declared === "string" ? declared.split(",") : declared;
  if (
    Array.isArray(names) &&
    names.length <= 30 &&
    names.every((name) => typeof name === "string" && name.trim())
  ) {
    return [...new Set(names.map((name: string) => truncate(oneLine(name).toLowerCase(), 40)))];
  }
  problems.push({
    path: `${path}.allergens`,
    message: 'Give a list of up to 30 names, such as ["peanuts", "soy"].',
  });
  return "unreadable";
}

function readDish(graph: Graph, item: LocatedValue, problems: MenuProblem[]): Dish | undefined {
  const name = graph.text(item, "name", 120);
  if (!name) {
    problems.push({ path: `${item.path}.name`, message: "A dish needs a name." });
    return undefined;
  }
  if (graph.get(item, "available")[0]?.value === false) return undefined;
  const listed = readAllergens(item, problems);
  const allergens = listed === "unreadable" ? null : listed;
  const { yes, no } = readDiets(graph, item, problems);
  const contradicted = yes.filter((one) => no.includes(one) || isContradicted(one, allergens));
  for (const one of contradicted)
    problems.push({
      path: item.path,
      message: `It is declared ${one}, but its allergens or other flags say otherwise.`,
    });
  return {
    name,
    description: graph.text(item, "description", 300),
    ...readPrice(graph, item, problems),
    diets: yes.filter(
      (one) => !contradicted.includes(one) && !(listed === "unreadable" && dependsOnAllergens(one)),
    ),
    not_for: no.length > 0 ? no : undefined,
    allergens,
  };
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
      return;
    }
    seen.add(node.value);
    const items = graph.get(node, "hasMenuItem", "items");
    if (count <= MAX_DISHES && count + items.length > MAX_DISHES)
      problems.push({ path: node.path, message: `The limit is ${MAX_DISHES} dishes.` });
    const dishes = items
      .slice(0, Math.max(0, MAX_DISHES - count))
      .flatMap((item) => readDish(graph, item, problems) ?? []);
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
