/** Rewrites a page's schema.org microdata as JSON-LD, so that one reader serves both. */
import { getText, type PageDocument, type PageElement } from "../html/document.ts";

type Item = Record<string, unknown[]>;

const MAX_VALUES = 20_000;
const LINKS = /^(?:suitableForDiet|dayOfWeek|hasMenu|menu|url)$/;
const HOLDS_DISHES = /\/Menu(?:Section)?$/;
/** The property that ties a nested item to its menu, where the page names none. */
const USUAL_PROPERTIES: [RegExp, string][] = [
  [/\/MenuItem$/, "hasMenuItem"],
  [/\/MenuSection$/, "hasMenuSection"],
];

function readValue(element: PageElement, name: string): string {
  const { content, datetime, href, value } = element.attributes;
  return content ?? datetime ?? (LINKS.test(name) ? href : undefined) ?? value ?? getText(element);
}

function add(item: Item, name: string, value: unknown): void {
  const values = item[name] ?? [];
  values.push(value);
  item[name] = values;
}

export function readMicrodata({ elements }: PageDocument): unknown[] {
  const roots: Item[] = [];
  const looseDishes: Item[] = [];
  /** The item that the properties inside each element belong to. */
  const scopes = new Map<PageElement | undefined, Item | undefined>();
  let values = 0;
  for (const element of elements) {
    const { itemscope, itemtype = "", itemprop = "", itemid } = element.attributes;
    const outer = scopes.get(element.parent);
    const isItem = itemscope !== undefined || itemtype !== "";
    const item: Item | undefined = isItem ? { "@type": itemtype.trim().split(/\s+/) } : undefined;
    if (item && itemid) item.url = [itemid];
    if (item ?? outer) scopes.set(element, item ?? outer);

    const isInMenu = HOLDS_DISHES.test(String(outer?.["@type"]?.[0]));
    const usual = USUAL_PROPERTIES.find(([type]) => type.test(itemtype))?.[1];
    const names = usual ? (isInMenu ? [usual] : []) : itemprop.split(/\s+/, 5);
    const properties = outer
      ? names.filter((name) => /^[a-z]+$/i.test(name) && !(name in Object.prototype))
      : [];
    values += properties.length;
    if (values > MAX_VALUES) break;
    if (outer) for (const name of properties) add(outer, name, item ?? readValue(element, name));
    if (item && properties.length === 0) (usual === "hasMenuItem" ? looseDishes : roots).push(item);
  }
  const loose = { "@type": "MenuSection", hasMenuItem: looseDishes };
  return looseDishes.length > 0 ? [...roots, loose] : roots;
}
