/** Names the section that each dish is in, such as "Happy Hour / Snacks". */
import { truncate } from "../../../../support/text.ts";
import { findClosest, getText, type PageDocument, type PageElement } from "../document.ts";
import type { Block } from "./block.ts";
import { type Part, RANK } from "./parts.ts";

const MAX_TAB_LABEL = 40;
/** Without this heading, an extra's price would pass for a dish's. */
const INTRODUCES_EXTRAS = /^(?:add|add[- ]?ons?|additions|extras):?$/i;
const SAYS_NOTHING = /^(?:(?:our|the|full|view) )?menus?$/i;

interface Heading {
  text: string;
  level: number;
  /** The end of the smallest element that holds both it and its first dish. */
  end: number;
}

/** Lower is more important. Undefined for a line that is no heading. */
function getLevel({ line, rank, kind, isDescription, isSectionTitle }: Part): number | undefined {
  const { text, context } = line;
  if (kind === "ignored" || kind === "price" || text.length > 70 || /[.!]$|^\P{L}*$/u.test(text))
    return undefined;
  if (isDescription || context.role === "description" || (context.isLink && !context.headingLevel))
    return undefined;
  if (context.headingLevel) return context.headingLevel;
  if (text.split(" ").length > 7) return undefined;
  if (context.role === "section") return 7;
  if (INTRODUCES_EXTRAS.test(text)) return 9;
  return rank > RANK.plain || isSectionTitle || /^(?:caption|summary)$/.test(context.element.tag)
    ? 8
    : undefined;
}

/** The values by which a tab and its panel refer to each other. */
function listTabKeys({ attributes }: PageElement, isTab: boolean): string[] {
  return Object.entries(attributes).flatMap(([name, value = ""]) => {
    if (isTab && (value.startsWith("#") || name === "aria-controls")) return value.replace("#", "");
    if (name === "id") return isTab ? `tab ${value}` : value;
    if (name === "aria-labelledby" && !isTab) return `tab ${value}`;
    return /^data-.*(?:tab|menu|target|panel)/.test(name) ? value : [];
  });
}

/** Returns a function that gives the label of the outermost tab that an element is under. */
function createTabFinder(
  { elements }: PageDocument,
  holdsAllDishes: (element: PageElement) => boolean,
): (element: PageElement | undefined) => string | undefined {
  const tabs = Map.groupBy(
    elements
      .filter(({ size, start, end }) => size > 0 && size <= MAX_TAB_LABEL && end - start === 1)
      .flatMap((element) => listTabKeys(element, true).map((key) => ({ key, element }))),
    ({ key }) => key,
  );
  const known = new Map<PageElement, string | undefined>();
  const readLabel = (panel: PageElement): string | undefined => {
    if (panel.attributes.role === "tabpanel" && panel.attributes["aria-label"])
      return getText({ ...panel, children: [panel.attributes["aria-label"]] }, MAX_TAB_LABEL);
    const tab = listTabKeys(panel, false)
      .flatMap((key) => (key ? (tabs.get(key)?.slice(0, 10) ?? []) : []))
      .findLast(({ element }) => element.end <= panel.start);
    return tab && getText(tab.element, MAX_TAB_LABEL);
  };
  const find = (element: PageElement | undefined): string | undefined => {
    if (!element || holdsAllDishes(element)) return undefined;
    if (!known.has(element)) known.set(element, find(element.parent) ?? readLabel(element));
    return known.get(element);
  };
  return find;
}

/** `gaps` has the lines before each block that belong to no dish. */
export function nameSections(document: PageDocument, blocks: Block[], gaps: Part[][]): string[] {
  const [first, last] = [blocks[0]?.range.start ?? 0, blocks.at(-1)?.range.start ?? 0];
  const findTab = createTabFinder(document, ({ start, end }) => start <= first && end > last);
  let open: Heading[] = [];
  const paths = blocks.map(({ range, name }, index) => {
    const headings = (gaps[index] ?? []).slice(-12).flatMap((part) => {
      const level = getLevel(part);
      if (!level || part.isUnpricedName) return [];
      const scope = findClosest(part.line.context.element, ({ end }) => end > range.start);
      return { text: part.line.text, level, end: scope?.end ?? Infinity };
    });
    if (headings.length > 0) open = open.filter(({ end }) => end > range.start);
    for (const heading of headings)
      open = [...open.filter(({ level }) => level < heading.level), heading];
    return { open, tab: findTab(range.element?.parent ?? name.line.context.element.parent) };
  });
  // A heading above every dish is the page's title.
  const isOverAll = (heading: Heading): boolean =>
    paths[0]?.open.includes(heading) === true && paths.at(-1)?.open.includes(heading) === true;
  return paths.map(({ open: headings, tab }) => {
    const own = headings.filter((one) => one === headings.at(-1) || !isOverAll(one)).slice(-2);
    const names = [tab, ...own.map(({ text }) => text)].flatMap((text) =>
      text && !SAYS_NOTHING.test(text) ? text : [],
    );
    const distinct = new Map(names.map((text) => [text.toLowerCase(), text]));
    return truncate([...distinct.values()].join(" / "), 200) || "Menu";
  });
}
