/** What an element's tag, class names and inline style suggest about its text. */
import type { PageElement } from "./document.ts";

/** An `extra` is an option of a dish, and a `figure` is a number that is not a price. */
export type Role =
  "name" | "price" | "size" | "description" | "extra" | "figure" | "section" | "label";

export interface Hints {
  role: Role | undefined;
  /** It is named like one entry of a menu, such as `menu-item` or `dish`. */
  isItem: boolean;
  isBold: boolean;
  isHidden: boolean;
  isForScreenReaders: boolean;
  isStruckOut: boolean;
  /** It is named like navigation, a footer or a cookie notice. */
  isFurniture: boolean;
  /** Elements that a template repeats have the same signature. */
  signature: string;
}

const POSITION = "(?:-(?:top|bottom|left|right|text|inner|value|amount|wrap|wrapper))?(?= )";
const endingIn = (words: string): RegExp => new RegExp(`[ -](?:${words})${POSITION}`);
const ROLES: [Role, RegExp][] = [
  ["section", endingIn("(?:section|category|group|course)-(?:title|name|header|heading)")],
  ["price", endingIn("(?<!(?:has|no|with)-)(?:prices?|cost)")],
  ["description", endingIn("desc|descr|description|ingredients|sub-?title|excerpt")],
  ["extra", endingIn("add-?ons?|additions?|extras?|modifiers?|item-options?")],
  ["figure", endingIn("rating|stars|calories|k?cals?|abv|qty|quantity|count|likes")],
  ["size", endingIn("variant-(?:name|title)|price-label|multi-?price-group")],
  ["label", endingIn("badges?|tags?|dietary|diets?|allergens?|ribbon")],
  ["name", endingIn("name|title|item-head(?:er|ing)")],
];
const ITEM = /menu[a-z-]*-(?:item|entry)|[ -]dish|food-?item|item-(?:container|root)/;
const FURNITURE =
  / (?:(?:site|page|main|global)-)?(?:footer|nav|navbar|navigation|breadcrumbs?) | colophon |consent|cookie-(?:banner|notice|bar|law)/;

/** "menuItem__Title" and "item.name" become "menu-item-title" and "item-name". */
function splitWords(names: string): string {
  return names
    .replace(/(?<=[a-z])(?=[A-Z])|[_.]+|-{2,}/g, "-")
    .replace(/\s+/g, " ")
    .toLowerCase();
}

function readHints(tag: string, names: string, style: string): Hints {
  const words = ` ${splitWords(names)} `;
  const font = style.match(/(?<![\w-])(?:font-size|font-weight|color) ?:[^;]*/g) ?? [];
  // A template's own class tends to come first. Later ones say "odd", "active" or "has-image".
  const [firstClass = ""] = words.replace(/\d+/g, "").trim().split(" ");
  return {
    role: ROLES.find(([, pattern]) => pattern.test(words))?.[0],
    isItem: ITEM.test(words),
    isBold:
      /^(?:b|strong|dt)$/.test(tag) ||
      /[ -](?:bold|semibold|font-medium) /.test(words) ||
      /font-weight ?: ?(?:bold|[6-9]00)/.test(style),
    isHidden:
      / (?:hidden|hide|d-none|inactive|disabled) |invisible/.test(words) ||
      /display ?: ?none/.test(style),
    isForScreenReaders: /sr-only|screen-reader|visually-?hidden|screen-only/.test(words),
    isStruckOut:
      /^(?:del|s|strike)$/.test(tag) ||
      /line-through|(?:old|original|was|compare)-price|price-old/.test(words + style),
    isFurniture: FURNITURE.test(words) && !/^(?:html|body|main)$/.test(tag),
    signature: `${tag}.${firstClass}${font.join("").replaceAll(" ", "")}`,
  };
}

/** Use one for each page. Most of a page's elements repeat a few sets of class names. */
export function createHintReader(): (element: PageElement) => Hints {
  const known = new Map<string, Hints>();
  return ({ tag, attributes }) => {
    const { class: classes = "", style = "", itemprop = "", id = "" } = attributes;
    const hook = attributes["data-hook"] ?? "";
    const names = `${hook} ${classes} ${itemprop} ${/^[a-z-]+$/.test(id) && FURNITURE.test(` ${id} `) ? id : ""}`;
    const key = `${tag}|${names}|${style}`;
    const hints =
      known.get(key) ?? readHints(tag, names.slice(0, 300), style.slice(0, 300).toLowerCase());
    known.set(key, hints);
    return hints;
  };
}
