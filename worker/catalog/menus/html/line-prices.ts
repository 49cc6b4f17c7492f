/** Finds the price in a line of a menu, and tells it from the other numbers there. */

const MAX_LINE_LENGTH = 600;
const SIZE_WORDS =
  "x?-?small|sm|medium|med|md|x?-?large|lg|lrg|xl|regular|reg|mini|personal|individual|family|half(?: dozen| order| rack| bottle)?|full(?: order| rack)?|whole|single|double|triple|cup|bowl|slice|pie|glass|gls?|bottle|btl?|carafe|pitcher|pint|pt|quart|qt|draft|can|dozen|dz|each|ea|per \\d* ?[a-z]+|(?<=/ ?)person|a piece|\\d+ for(?= [$£€])|pp|lunch|dinner|hot|iced|side|entr[ée]e|lb|[sml](?=[ :]+[$£€\\d])";
const MEASURE = String.raw`(?:\d\/\d|\d+(?:\.\d+)?|½) ?-?(?:["”″]|(?:oz|ml|cl|l|g|lbs?|in|inch|pcs?|pieces?|dozen|dz)\b\.?)`;
const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3})+(?:\.\d\d)?|\d{1,5}(?:[.,]\d{1,3})?|(?<=[$£€ ])\.\d\d)(?:(?: ?[½¼¾]| 1\/2)$)?`;
/** Allergens or footnotes, as in "(1, 3, 7)". */
const NUMBERED_NOTES = String.raw`\(\d{1,2}(?:, \d{1,2})+\)|\(\d{1,2}(?:,\d{1,2}){2,}\)`;
const STRENGTH = String.raw`(?:abv|alc)\.?:? ?\d+(?:[.,]\d+)?`;
const TOKEN = new RegExp(
  [
    ` ?(?:${NUMBERED_NOTES})`,
    STRENGTH,
    String.raw`(?<size>${MEASURE}|(?:${SIZE_WORDS})(?![\p{L}'’]))`,
    String.raw`(?<amount>(?<!\d:)(?:(?:[$£€¥₹]|(?:rs\.?|kr\.?|usd|eur|gbp|cad|aud|chf)(?= ?\d)) ?)?${NUMBER}(?![\p{L}\d%]|:\d| ?%)(?: ?(?:[$£€](?! ?\d)|(?:kr|usd|eur)\b)|[.,]-|\+(?! ?[$\d]))?|(?:market price|mkt price|market$|mkt|m\.?p\.?|a\.?q\.?)(?!\p{L}))`,
    String.raw`(?<gap>[\s.…·•_|/,;:()[\]*~=–—-]+?(?=\.\d\d\b|[^\s.…·•_|/,;:()[\]*~=–—-]|$))`,
    String.raw`[\p{L}\d'’%]+(?::\d\d)?|.`,
  ].join("|"),
  "giu",
);
/** After one of these, a number with no currency sign is a count or a name. */
const BEFORE_A_COUNT =
  /^(?:#|№|★|⭐|rated|rating|&|x|no|nr|number|for|of|to|or|and|at|under|over|serves|feeds|pick|choose|any|aged?|since|est|combo|set|option|course|step|day|week|page|level|suite|ste|floor|route|top|min|minimum|max|cal|kcal|calories|abv|ibu|jan|january|feb|february|march|april|may|june|july|aug|august|sept?|september|oct|october|nov|november|dec|december)$/i;
const EXTRA =
  /(?:^|[^\p{L}])(?:add|adds|adding|additional|sub|substitute|upgrade|supp|supplement|pair(?:ing|ed|s)?|make it|surcharge)(?!\p{L})|\+ ?[$£€]?\d|\bsave [$£€]|\d (?:extra|more|off)\b|[.,;(] ?extra\b/iu;

interface Token {
  kind: "size" | "amount" | "gap" | "word";
  text: string;
}

export interface WrittenPrice {
  /** All of it, with its labels: "Glass 12 / Bottle 48". */
  text: string;
  amounts: string[];
  hasLabels: boolean;
  /** It has a currency sign or cents, so it can hardly be another kind of number. */
  isExplicit: boolean;
}

export interface PricedLine {
  /** The line without its price. */
  words: string;
  /** What follows a price in the middle of the line. */
  after?: string;
  price?: WrittenPrice;
  /** It has prices that cannot be given to one dish: those of several, or of extras. */
  otherPrices?: "several" | "extras";
}

function tokenise(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: token, groups }) => {
    const isYear = /^(?:19|20)\d\d$|^\d{5}$|^0\d[\d.]*$/.test(token);
    const kind = groups?.size ? "size" : groups?.gap ? "gap" : groups?.amount ? "amount" : "word";
    return { kind: isYear ? "word" : kind, text: token };
  });
}

const isExplicit = (amount: string): boolean => !/^\d+(?:\.\d)?\+?$/.test(amount);
const isAmount = ({ kind }: Token): boolean => kind === "amount";
const join = (tokens: Token[]): string => tokens.map(({ text }) => text).join("");

export function trimSeparators(text: string): string {
  const start = text.search(/[^\s.…·•_|/,;:~=–—-]/);
  let end = text.length;
  while (end > start && /[\s.…·•_|/,;:~=([–—-]/.test(text.charAt(end - 1))) end -= 1;
  return start < 0 ? "" : text.slice(start, end);
}

function toPrice(tokens: Token[]): WrittenPrice {
  const amounts = tokens.filter(isAmount).map(({ text }) => text);
  const hasLabels = tokens.some(({ kind }) => kind === "size");
  const isPlain = amounts.length === 1 && !hasLabels;
  return {
    text: isPlain ? amounts.join("") : trimSeparators(join(tokens)),
    amounts,
    hasLabels,
    isExplicit: amounts.some(isExplicit),
  };
}

/** The index of the first token of the price that ends the line. */
function findPriceStart(tokens: Token[]): number | undefined {
  const afterWords = tokens.findLastIndex(({ kind }) => kind === "word") + 1;
  const amounts = tokens.flatMap((token, index) =>
    index >= afterWords && isAmount(token) ? { ...token, index } : [],
  );
  const word = tokens[afterWords - 1]?.text ?? "";
  const [first, second] = amounts;
  if (!first) return undefined;
  const before = join(tokens.slice(afterWords, first.index));
  const isCount = BEFORE_A_COUNT.test(word) && /^[.:]? ?$/.test(before);
  // "Chicken 65 14" has one price, and "Merlot 12 48" has two.
  const endsName =
    afterWords > 0 &&
    second &&
    /^ $/.test(before) &&
    !/[/|]/.test(join(tokens.slice(first.index, second.index))) &&
    (isExplicit(second.text) || Number(second.text) <= Number(first.text));
  // "Wings (6)" and "B-52".
  const isAttached = afterWords > 0 && /[([]$|^-?$/.test(before);
  if (!isExplicit(first.text) && (isCount || endsName || isAttached)) amounts.shift();
  // "Serves 2-4".
  const isRange = second && /^[-–]$/.test(join(tokens.slice(first.index + 1, second.index)));
  if (isCount && isRange && amounts[0] === second) amounts.shift();
  const [start] = amounts;
  if (!start) return undefined;
  if (afterWords === 0 && start === first) return 0;
  const sizes = tokens.slice(start.index).filter(({ kind }) => kind === "size").length;
  // In "Rice Bowl 14" the bowl is part of the name, and in "Soup Cup 4, Bowl 6" it is not.
  const previous = tokens[start.index - 2];
  const hasLeadingSize =
    (sizes > 0 && sizes < amounts.length) || /for$/i.test(previous?.text ?? "");
  return hasLeadingSize && previous?.kind === "size" ? start.index - 2 : start.index;
}

/** Whether a number among a line's words looks like another price: "Fries 5, Slaw 4". */
function hasInnerPrice(tokens: Token[], isRowStart: boolean): boolean {
  const isDash = (token: Token | undefined): boolean => /^ [-–—] ?$/.test(token?.text ?? "");
  return tokens.some(({ kind, text }, index) => {
    if (kind !== "amount") return false;
    if (isExplicit(text)) return !/^\d+[.,]\d{3}$/.test(text);
    const [previous, next] = [
      tokens[index - 2]?.text ?? "",
      join(tokens.slice(index + 1, index + 3)),
    ];
    if ((index === 0 && isRowStart) || BEFORE_A_COUNT.test(previous)) return false;
    // It is set off as the last price is, or a choice with another price follows it.
    if (isDash(tokens[index - 1]) && isDash(tokens.at(-1))) return true;
    if (/^ \(?(?:with|w|without|or|plus)$/i.test(next)) return true;
    return (
      /^ ?[,;|/•·] ?\p{L}|^ \p{Lu}/u.test(next) && !/^ (?:y(?:ea)?r|day|hour|month)/i.test(next)
    );
  });
}

export function splitPrice(text: string, isRowStart = true): PricedLine {
  if (text.length > MAX_LINE_LENGTH || !/\d|\bm(?:arket|kt|\.?p)\b|\ba\.?q\b/i.test(text))
    return { words: text };
  if (EXTRA.test(text)) {
    // "Burger 14 (add bacon 2)" has a price of its own before the extra.
    const at = text.search(EXTRA);
    const own = at > 0 ? splitPrice(text.slice(0, at), isRowStart) : undefined;
    const after = trimSeparators(text.slice(at));
    return own?.price && !/^(?:\d|additional|supp|surcharge)/i.test(after)
      ? { ...own, after }
      : { words: text, otherPrices: "extras" };
  }
  const tokens = tokenise(text);
  const start = findPriceStart(tokens);
  if (start !== undefined) {
    const [words, price] = [tokens.slice(0, start), toPrice(tokens.slice(start))];
    // Opening hours, a date or a telephone number.
    if (!/[$£€]/.test(price.text) && /\d ?[-–] ?\d|\d\.\d+\.\d|\d\) \d/.test(price.text))
      return { words: text };
    if (hasInnerPrice(words, isRowStart)) return { words: text, otherPrices: "several" };
    return { words: trimSeparators(join(words)), price };
  }
  const only = tokens.find((token) => isAmount(token) && /[$£€¥₹]|\.\d\d$/.test(token.text));
  if (!only) return { words: text };
  const at = tokens.indexOf(only);
  if (hasInnerPrice(tokens.with(at, { kind: "word", text: "" }), isRowStart))
    return { words: text, otherPrices: "several" };
  const [before, after] = [tokens.slice(0, at), tokens.slice(at + 1)].map((side) =>
    trimSeparators(join(side).replace(/^ ?\)/, "")),
  );
  const price = toPrice([only]);
  return before ? { words: before, after, price } : { words: after ?? "", price };
}

/** Whether a price that follows these words is that of an extra. */
export function namesExtra(text: string): boolean {
  return /^\W*(?:add|substitute|upgrade|make it)\b|^\+|\+$/i.test(text);
}

export function isSize(text: string): boolean {
  if (text.length > 40) return false;
  const kinds = new Set(tokenise(text).map(({ kind }) => kind));
  return (kinds.has("size") && !kinds.has("word") && !kinds.has("amount")) || /^[SML]$/.test(text);
}
