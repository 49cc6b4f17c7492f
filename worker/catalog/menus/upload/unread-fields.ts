/** Finds what the readers left out of an uploaded document, so that nothing is dropped in silence. */
import { quoteText } from "../../../support/text.ts";
import type { MenuProblem } from "../model.ts";
import { Graph, isObject, type LocatedValue } from "../structured/graph.ts";
import { parseAvailability } from "../yes-or-no.ts";

/** These say nothing about the food, so nobody will miss them. */
const BOOKKEEPING = new Set(
  `id restaurant_id slug version protocol_version domain items_count trust_notice citation
  last_updated dateModified language sandbox`.split(/\s+/),
);
/** A dish's fields that are read whole, and not through the graph. */
const READ_WHOLE = new Set(["allergens", "dietary", "suitableForDiet"]);
const DISH_LISTS = new Set(["items", "hasMenuItem"]);

/** Without such a field, a dish's list of allergens would look complete when it is not. */
export const NAMES_ALLERGENS =
  /all?erg|contain(?!e[dr]|s?[ _-]?(?:alcohol|caffeine|meat|pork|beef)\??$)|traces?\b/i;

/** Whether a field that is not read takes its dish off sale, as `"sold_out": true` does. */
function saysOffSale(key: string, value: unknown): boolean {
  const name = key.toLowerCase().replace(/^is|[\s_-]/g, "");
  const answer =
    typeof value === "object"
      ? undefined
      : parseAvailability(JSON.stringify(value).replaceAll('"', ""));
  if (/^(?:soldout|outofstock|unavailable)$/.test(name)) return answer === true;
  return /^(?:available|instock|stock|status)$/.test(name) && answer === false;
}

function isEmpty(value: unknown): boolean {
  return (
    value === null || value === "" || (typeof value === "object" && Object.keys(value).length === 0)
  );
}

/** The definitions that share an `@id` are one node. */
function identify(value: unknown): unknown {
  return isObject(value) && typeof value["@id"] === "string" ? value["@id"] : value;
}

function describeUnread(
  key: string,
  { value, path }: LocatedValue,
  isDish: boolean,
  isUnderDish: boolean,
): MenuProblem {
  const cause = `${quoteText(key)} is not read`;
  if ((isDish || isUnderDish) && NAMES_ALLERGENS.test(key))
    return { path, message: `${cause}. Put what it says in the dish's allergens.` };
  if (isDish && saysOffSale(key, value))
    return { path, message: `${cause}. Write "available": false in its place.` };
  return { path, message: `${cause}, so diners will not see it.`, isWarning: true };
}

/** Anyone may have a document checked, and references can make a small one costly to read. */
const MAX_VALUES_READ = 1_000_000;

export class TooComplexError extends Error {}

/** A graph that remembers which properties were asked for. */
export class TrackedGraph extends Graph {
  /** For each node, the properties that were read, and the most characters kept of each. */
  readonly #read = new Map<unknown, Map<string, number>>();
  readonly #skippedPaths = new Set<string>();
  #valuesRead = 0;

  override get(node: LocatedValue, ...names: string[]): LocatedValue[] {
    for (const name of names) {
      const values = super.get(node, name);
      this.#valuesRead += values.length + 1;
      if (this.#valuesRead > MAX_VALUES_READ) throw new TooComplexError();
      if (values.length === 0) continue;
      this.#remember(node, name, 0);
      return values;
    }
    return [];
  }

  override text(node: LocatedValue, name: string, length = 200): string | undefined {
    const text = super.text(node, name, length);
    this.#remember(node, name, text?.length === length && text.endsWith("…") ? length : Infinity);
    if (text === undefined && !isEmpty(super.get(node, name)[0]?.value ?? null))
      this.#read.get(identify(node.value))?.delete(name);
    return text;
  }

  /** Marks a property as read whole, by other means. */
  skip(node: LocatedValue, name: string): void {
    this.#skippedPaths.add(`${node.path}.${name}`);
  }

  /** One problem for each name of a field, at the first place where it was left out or cut. */
  listUnread(document: unknown): MenuProblem[] {
    const found = new Map<string, MenuProblem & { count: number }>();
    const report = (problem: MenuProblem): void => {
      const first = found.get(problem.message) ?? { ...problem, count: 0 };
      found.set(problem.message, { ...first, count: first.count + 1 });
    };
    const visit = (node: LocatedValue, isListedDish: boolean, isUnderDish: boolean): void => {
      const { value } = node;
      if (Array.isArray(value))
        for (const [index, item] of value.entries())
          visit({ value: item, path: `${node.path}[${index}]` }, isListedDish, isUnderDish);
      const isDish = isListedDish || this.hasType(node, /^MenuItem$/);
      for (const [key, item] of Object.entries(isObject(value) ? value : {})) {
        const path = `${node.path}.${key}`;
        const isReadWhole = (isDish && READ_WHOLE.has(key)) || this.#skippedPaths.has(path);
        if (isReadWhole || isEmpty(item) || BOOKKEEPING.has(key)) continue;
        const kept = this.#read.get(identify(value))?.get(key);
        if (kept === undefined && !key.startsWith("@") && !this.#wasReadInside(item))
          report(describeUnread(key, { value: item, path }, isDish, isUnderDish));
        else if (kept && kept < Infinity)
          report({
            path,
            message: `${quoteText(key)} is cut to ${kept} characters.`,
            isWarning: true,
          });
        else if (key !== "dietary_change")
          visit({ value: item, path }, DISH_LISTS.has(key), isDish || isUnderDish);
      }
    };
    visit({ value: document, path: "$" }, false, false);
    return Array.from(found.values(), ({ count, ...problem }) =>
      count > 1
        ? { ...problem, message: `${problem.message} This is the first of ${count}.` }
        : problem,
    );
  }

  #remember(node: LocatedValue, name: string, length: number): void {
    if (name.startsWith("@")) return;
    const names = this.#read.get(identify(node.value)) ?? new Map<string, number>();
    names.set(name, Math.max(length, names.get(name) ?? 0));
    this.#read.set(identify(node.value), names);
  }

  #wasReadInside(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    return (
      this.#read.has(identify(value)) ||
      Object.values(value).some((item) => this.#wasReadInside(item))
    );
  }
}
