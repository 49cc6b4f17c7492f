/** Reads a Menu Protocol v1 document. */
import type { Dish, Section } from "../../../../contract/menu.ts";
import { quoteText } from "../../../../support/text.ts";
import { hasWords, type VenueAddress } from "../../addresses.ts";
import { MAX_DISHES, type MenuContent, type MenuProblem } from "../../model.ts";
import { selectOwnNodes } from "../../structured/branches.ts";
import { readCurrencyCode, readDish } from "../../structured/dishes.ts";
import { Graph } from "../../structured/graph.ts";
import { readHours, readOffers } from "../../structured/hours.ts";
import { rejectFile, type UploadReading } from "../reading.ts";
import type { TrackedGraph } from "../unread-fields.ts";
import { limitClaims, readMark } from "./claims.ts";
import type { ProtocolParts } from "./parts.ts";
import { checkSignature } from "./signature.ts";
import { keepSignedFields, listSignedItems } from "./signed-content.ts";

/** The sections, still empty, by their category's id and in their `sort_order`. */
function readCategories(
  graph: Graph,
  { categories }: ProtocolParts,
  problems: MenuProblem[],
): Map<string | undefined, Section> {
  const sections = new Map<string | undefined, Section>();
  const ordered = categories
    .map((node) => ({ node, order: Number(graph.text(node, "sort_order")) || 0 }))
    .toSorted((a, b) => a.order - b.order);
  for (const { node } of ordered) {
    const [id, name] = [graph.text(node, "id"), graph.text(node, "name")];
    const report = (key: string, message: string): number =>
      problems.push({ path: `${node.path}.${key}`, message });
    if (!id || sections.has(id)) report("id", "A category needs an id of its own.");
    if (!name) report("name", "A category needs a name.");
    if (graph.get(node, "items", "hasMenuItem").length > 0)
      report(
        "items",
        "This menu has a flat list of items. Move these there, each with a category_id.",
      );
    sections.set(id, { name: name ?? "", dishes: [] });
  }
  return sections.size > 0 ? sections : new Map([[undefined, { name: "Menu", dishes: [] }]]);
}

/** Reads each item. In a signed menu, a dish is then read again from the signed fields alone. */
function readItems(
  graph: Graph,
  parts: ProtocolParts,
  isSigned: boolean,
  problems: MenuProblem[],
): (Dish | undefined)[] {
  const currency = readCurrencyCode(graph, [parts.menu], problems);
  const signedItems = isSigned ? listSignedItems(parts) : [];
  const addCurrency = (dish: Dish | undefined): Dish | undefined =>
    dish && (dish.price ?? dish.price_text ?? dish.choices) !== undefined
      ? { ...dish, currency: dish.currency ?? currency }
      : dish;
  return parts.items.map((item, index) => {
    const dish = addCurrency(readDish(graph, item, problems, true));
    const signed = signedItems[index];
    if (!dish || !signed) return dish;
    const value = keepSignedFields(item.value, signed);
    const covered = addCurrency(readDish(new Graph([]), { value, path: item.path }, [], true));
    if (JSON.stringify(covered) !== JSON.stringify(dish))
      problems.push({
        path: item.path,
        message: "A diet or a price here is outside the signed fields, and is left out.",
        isWarning: true,
      });
    return covered;
  });
}

function readSections(
  graph: Graph,
  parts: ProtocolParts,
  isSigned: boolean,
  problems: MenuProblem[],
): Section[] {
  const sections = readCategories(graph, parts, problems);
  const dishes = readItems(graph, parts, isSigned, problems);
  for (const [index, item] of parts.items.entries()) {
    // With no categories there is one section, and nothing for an id to name.
    const id = parts.categories.length > 0 ? graph.text(item, "category_id") : undefined;
    const [section, dish] = [sections.get(id), dishes[index]];
    if (dish) section?.dishes.push(dish);
    if (!section)
      problems.push({
        path: `${item.path}.category_id`,
        message: `${id ? `No category has the id ${quoteText(id)}` : "It is missing"}. Give the id of one in categories.`,
      });
  }
  return [...sections.values()].filter((section) => section.dishes.length > 0);
}

/** No signature says which restaurant on Resy a menu is for, so this looks for signs of a mix-up. */
function readRestaurant(
  graph: Graph,
  { restaurant }: ProtocolParts,
  venue: VenueAddress,
  problems: MenuProblem[],
): Omit<MenuContent, "sections"> {
  if (selectOwnNodes(graph, [restaurant], venue).length === 0)
    problems.push({
      path: `${restaurant.path}.address`,
      message: "This address is not the restaurant's. Correct it, or leave it out.",
    });
  const name = graph.text(restaurant, "name");
  if (name && venue.name && !hasWords(name, venue.name) && !hasWords(venue.name, name))
    problems.push({
      path: `${restaurant.path}.name`,
      message: `The menu names ${quoteText(name)}, not ${quoteText(venue.name)}. Check the restaurant's id.`,
      isWarning: true,
    });
  return {
    hours: readHours(graph, restaurant, problems),
    offers: readOffers(graph, restaurant, problems),
  };
}

export async function readProtocol(
  parts: ProtocolParts,
  graph: TrackedGraph,
  venue: VenueAddress,
  keys: string[],
): Promise<UploadReading> {
  if (parts.items.length > MAX_DISHES)
    return rejectFile(`The limit is ${MAX_DISHES} dishes.`, `${parts.menu.path}.items`);
  const { status, problem, record } = await checkSignature(parts, keys);
  for (const node of [parts.root, parts.restaurant]) graph.skip(node, "signature");
  const problems = problem ? [problem] : [];
  const menu = {
    sections: readSections(graph, parts, status === "trusted", problems),
    ...readRestaurant(graph, parts, venue, problems),
    approval: {
      mark: readMark(graph, parts.root, parts.restaurant, parts.menu),
      signature: record,
    },
  };
  return {
    format: "menu_protocol",
    content: limitClaims(menu, keys, problems),
    problems,
    signature: status,
  };
}
