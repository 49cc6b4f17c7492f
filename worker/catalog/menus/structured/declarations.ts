/** What a dish in a document declares: its diets, allergens and choices, and whether it is on sale. */
import type { Choice, Diet, Dish } from "../../../contract/menu.ts";
import { nonEmpty } from "../../../support/lists.ts";
import { quoteText } from "../../../support/text.ts";
import { ALLERGENS_FIX, parseAllergens } from "../allergens.ts";
import { PROTOCOL_DIETS, parseDiet } from "../diets.ts";
import type { MenuProblem } from "../model.ts";
import { parsePrice } from "../prices.ts";
import { parseAvailability } from "../yes-or-no.ts";
import { type Graph, isObject, type LocatedValue, stripSchemaPrefix } from "./graph.ts";

const MAX_CHOICES = 30;

type DietFlag = [diet: Diet, isSuitable: boolean];

function readFlag(name: string, flag: boolean, path: string, problems: MenuProblem[]): DietFlag[] {
  const diet = parseDiet(name);
  if (diet) return [[diet, flag]];
  problems.push({
    path,
    message: `${quoteText(name)} is not a known diet. Use one such as vegan or GlutenFreeDiet.`,
  });
  return [];
}

function readFlags({ value, path }: LocatedValue, problems: MenuProblem[]): DietFlag[] {
  if (!isObject(value))
    problems.push({ path, message: 'Give an object, such as { "vegan": true }.' });
  return Object.entries(isObject(value) ? value : {}).flatMap(([name, flag]) => {
    if (typeof flag === "boolean") return readFlag(name, flag, `${path}.${name}`, problems);
    if (flag !== null)
      problems.push({
        path: `${path}.${name}`,
        message: "Give true or false, or leave it out if it is unknown.",
      });
    return [];
  });
}

function splitFlags(flags: DietFlag[]): { yes: Diet[]; no: Diet[] } {
  const select = (wanted: boolean): Diet[] => [
    ...new Set(flags.filter(([, flag]) => flag === wanted).map(([diet]) => diet)),
  ];
  return { yes: select(true), no: select(false) };
}

export function readDiets(
  graph: Graph,
  item: LocatedValue,
  problems: MenuProblem[],
): { yes: Diet[]; no: Diet[] } {
  const listed = graph.get(item, "suitableForDiet").flatMap(({ value, path }) => {
    const names = isObject(value) ? (value["@id"] ?? value.name) : value;
    if (typeof names !== "string") {
      problems.push({ path, message: "Give a diet's name, such as GlutenFreeDiet." });
      return [];
    }
    return names
      .split(/[,;]/)
      .filter((name) => name.trim())
      .flatMap((name) => readFlag(name, true, path, problems));
  });
  const flags = graph.get(item, "dietary").flatMap((node) => readFlags(node, problems));
  return splitFlags([...listed, ...flags]);
}

/** The graph cannot tell an empty list from none at all, so this reads the object itself. */
export function readAllergens(
  { value, path }: LocatedValue,
  problems: MenuProblem[],
): ReturnType<typeof parseAllergens> {
  const [, declared] =
    Object.entries(isObject(value) ? value : {}).find(([key]) =>
      /^allergens?$/i.test(stripSchemaPrefix(key)),
    ) ?? [];
  const allergens = parseAllergens(declared);
  if (allergens === "unreadable")
    problems.push({ path: `${path}.allergens`, message: ALLERGENS_FIX });
  return allergens;
}

/** A dish in several sizes is on sale while any of them is. */
export function isOnSale(graph: Graph, item: LocatedValue, problems: MenuProblem[]): boolean {
  const isAvailable = (node: LocatedValue): boolean =>
    ["available", "availability"]
      .flatMap((name) => graph.get(node, name))
      .every(({ value, path }) => {
        const answer = parseAvailability(String(isObject(value) ? value["@id"] : value));
        if (answer === undefined && value !== "")
          problems.push({ path, message: "Give true or false, or InStock or OutOfStock." });
        return answer ?? true;
      });
  const offers = graph.get(item, "offers").map(isAvailable);
  return isAvailable(item) && (offers.length === 0 || offers.includes(true));
}

function readPriceChange(
  graph: Graph,
  option: LocatedValue,
  problems: MenuProblem[],
): number | undefined {
  const [stated] = graph.get(option, "price_adjustment");
  if (!stated) return undefined;
  if (Number.isFinite(stated.value)) return Number(stated.value);
  const text = typeof stated.value === "string" ? stated.value.trim() : "";
  const amount = parsePrice(text.replace(/^[+-]/, ""));
  if (amount !== undefined) return text.startsWith("-") ? -amount : amount;
  problems.push({ path: stated.path, message: "Give a number, such as 2.5 or -1." });
  return undefined;
}

export function readChoices(
  graph: Graph,
  item: LocatedValue,
  dishDiets: Dish["diets"],
  problems: MenuProblem[],
): Choice[] | undefined {
  const options = graph.get(item, "customization_options");
  if (options.length > MAX_CHOICES)
    problems.push({
      path: `${item.path}.customization_options`,
      message: `The limit is ${MAX_CHOICES} for a dish.`,
    });
  const choices = options.slice(0, MAX_CHOICES).flatMap((option): Choice[] => {
    const name = graph.text(option, "name", 80);
    if (!name) {
      problems.push({ path: `${option.path}.name`, message: "A customisation needs a name." });
      return [];
    }
    const flags = graph.get(option, "dietary_change").flatMap((node) => readFlags(node, problems));
    const { yes, no } = splitFlags(flags);
    // Where every flag is given, a false one may be only the default. It still ends the dish's claim.
    const hasDefaults = PROTOCOL_DIETS.every((diet) => flags.some(([given]) => given === diet));
    return [
      {
        name,
        price_change: readPriceChange(graph, option, problems),
        diets: nonEmpty(yes.filter((diet) => !no.includes(diet))),
        not_for: nonEmpty(no.filter((diet) => !hasDefaults || dishDiets.includes(diet))),
      },
    ];
  });
  return nonEmpty(choices);
}
