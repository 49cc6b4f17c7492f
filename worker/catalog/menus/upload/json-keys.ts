/** Gives a document's keys their usual spelling, and finds any key that is given twice. */
import { quoteText } from "../../../support/text.ts";
import type { MenuProblem } from "../model.ts";
import { isObject, stripSchemaPrefix } from "../structured/graph.ts";

const MAX_DEPTH = 40;
const MAX_LIST_LENGTH = 2000;
const MAX_KEYS = 100;

const KEYS = `name description price currency priceCurrency offers available availability
  dietary suitableForDiet allergens customization_options price_adjustment dietary_change
  restaurant menu menus categories sections items id category_id sort_order verification_status
  signature hasMenu hasMenuSection hasMenuItem openingHours openingHoursSpecification makesOffer
  validFrom validThrough`.split(/\s+/);

function simplify(key: string): string {
  return stripSchemaPrefix(key)
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}

const KEYS_BY_SPELLING = new Map([
  ...KEYS.map((key): [string, string] => [simplify(key), key]),
  ["allergen", "allergens"],
  ["customisationoptions", "customization_options"],
]);

function describeRepeat(key: string): string {
  return `${quoteText(key)} is given twice, and one would be lost. Give it once.`;
}

/** A choice may be given as only its name. */
function expandChoices(key: string, value: unknown): unknown {
  return key === "customization_options" && Array.isArray(value)
    ? value.map((name: unknown) => (typeof name === "string" ? { name } : name))
    : value;
}

/** Reads `Price` as `price`, and `categoryId` as `category_id`. */
export function respellKeys(
  value: unknown,
  problems: MenuProblem[],
  path = "$",
  depth = 0,
): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH) {
    problems.push({ path, message: `The limit is ${MAX_DEPTH} levels of nesting.` });
    return null;
  }
  const limit = Array.isArray(value) ? MAX_LIST_LENGTH : MAX_KEYS;
  if (Object.keys(value).length > limit) {
    problems.push({
      path,
      message: `This has over ${limit} entries, which is more than a menu may have.`,
    });
    return null;
  }
  if (!isObject(value))
    return Object.values(value).map((item, index) =>
      respellKeys(item, problems, `${path}[${index}]`, depth + 1),
    );

  const entries = new Map<string, unknown>();
  for (const [written, item] of Object.entries(value)) {
    const key = KEYS_BY_SPELLING.get(simplify(written)) ?? written;
    if (entries.has(key))
      problems.push({ path: `${path}.${written}`, message: describeRepeat(key) });
    entries.set(
      key,
      key === "@context"
        ? null
        : respellKeys(expandChoices(key, item), problems, `${path}.${key}`, depth + 1),
    );
  }
  return Object.fromEntries(entries);
}

/** JSON.parse keeps the last of two equal keys without a word. The text must be valid JSON. */
export function findRepeatedKey(text: string): MenuProblem[] {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: quoted, 2: colon, index } of text.matchAll(
    /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g,
  )) {
    if (token === "{") open.push(new Set());
    if (token === "}") open.pop();
    if (!quoted || !colon) continue;
    const key = String(JSON.parse(quoted));
    if (open.at(-1)?.has(key))
      return [
        { path: `line ${text.slice(0, index).split("\n").length}`, message: describeRepeat(key) },
      ];
    open.at(-1)?.add(key);
  }
  return [];
}
