/** Reads a declared list of allergens, as people write one. */
import { oneLine } from "../../support/text.ts";

const MAX_NAMES = 30;
const MAX_LENGTH = 1000;

/** A comma inside brackets, as in "nuts (almond, pecan)", does not end a name. */
const NAME = /(?:\([^()]*\)|[^,;|\r\n])+/g;
const NONE = /^(?:none|nil|no allergens?|allergen[ -]free|keine|aucun|ninguno|nessuno)$/;
const UNKNOWN =
  /^(?:[-–—?]*|n[/.]?a|null|nan|tb[acd]|unknown|varies|not (?:known|listed|declared|specified|available)|none (?:known|listed|declared)|(?:please )?(?:ask|see|check)\b.*)$/;
/** An answer to some other question, a diet, a denial such as "nut-free", or a code from a legend. */
const NOT_A_NAME =
  /^(?:yes|true|false|vegan|vegetarian|[gdn]f|v[eg]|\d+[a-z]?|[a-z]\d?|#.*)$|^(?:no|none|not|without)\b|\bfree(?: from\b|$)/;

/** The allergens that US and EU law name, and the foods that they most often stand for. */
const COMMON_ALLERGEN =
  /^(?:gluten|wheat|barley|rye|oats?|spelt|cereals(?: containing gluten)?|milk|dairy|lactose|eggs?|fish|seafood|shellfish|crustaceans?|shrimps?|prawns?|crab|lobster|mollus[ck]s?|peanuts?|(?:tree[ _]?|pine |brazil |hazel|wal|coco)?nuts?|almonds?|cashews?|pecans?|pistachios?|macadamias?|soya?|soy ?beans?|sesame(?: seeds?)?|celery|mustard|lupin|corn|garlic|onions?|alliums?|sul(?:ph|f)ites?|sul(?:ph|f)ur dioxide)$/;

export function isCommonAllergen(name: string): boolean {
  return COMMON_ALLERGEN.test(name);
}

/** "gluten and egg" is two names, but "milk and its products" is one. */
function splitJoined(name: string): string[] {
  const parts = name.split(/ and | ?[&/+·•] ?/);
  return parts.every(isCommonAllergen) ? parts : [name];
}

export const ALLERGENS_FIX =
  'Name up to 30 allergens in words, such as "peanuts, soy". Write "none" if there are none, and nothing if they are unknown.';

/**
 * Null is unknown, and an empty list is none. A list that cannot be read in full is "unreadable",
 * since a part of it would be taken for the whole.
 */
export function parseAllergens(declared: unknown): string[] | null | "unreadable" {
  if (declared === undefined || declared === null) return null;
  const entries: unknown[] = Array.isArray(declared) ? declared : [declared];
  if (!entries.every((entry) => typeof entry === "string")) return "unreadable";
  if (entries.length === 0) return [];
  const text = entries.join("\n");
  if (text.length > MAX_LENGTH) return "unreadable";

  const written = (text.match(NAME) ?? []).map((name) =>
    oneLine(name)
      .normalize("NFC")
      .toLowerCase()
      .replace(/^(?:contains\b:?|allergens:) ?|\.$/g, ""),
  );
  const names = [...new Set(written.filter(Boolean).flatMap(splitJoined))];
  if (names.every((name) => UNKNOWN.test(name))) return null;
  if (names.every((name) => NONE.test(name))) return [];
  const isList = names.every((name) => ![NONE, UNKNOWN, NOT_A_NAME].some((not) => not.test(name)));
  return isList && names.length <= MAX_NAMES ? names : "unreadable";
}
