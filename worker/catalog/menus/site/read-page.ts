/** Reads one page in each of the ways that it may hold a menu, and keeps the best. */
import type { MenuMethod, Section } from "../../../contract/menu.ts";
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { hasFirewallMark } from "../../../support/firewalls.ts";
import { fold } from "../../../support/text.ts";
import type { VenueAddress } from "../addresses.ts";
import { readPageHours } from "../hours/page.ts";
import { type PageDishes, readDishes } from "../html/dishes/read-dishes.ts";
import { getText, type PageDocument, parseDocument } from "../html/document.ts";
import { joinRows, type Line, readLines } from "../html/lines.ts";
import { isShortList, listsOtherThings, looksLikeMenu, mentionsFood } from "../menu-words.ts";
import { parseBlock } from "../structured/graph.ts";
import { readMicrodata } from "../structured/microdata.ts";
import { type MenuReading, readMenu } from "../structured/read-menu.ts";
import { SiteError } from "./fetcher.ts";
import { foldPath, type Link, leadsToMenu, MENU_WORD, readLinks } from "./links.ts";
import { isSameSite, toPageKey } from "./scope.ts";

const CHALLENGE =
  /just a moment|attention required|checking your browser|(?:verify|verifying|confirm) (?:that )?you(?: are|'re) (?:a )?(?:human|not a)|access denied|are you a robot/i;
/** Markup that has fewer of a page's dishes than this share is only a sample of them. */
const MIN_MARKED_UP_SHARE = 2 / 3;
const MAX_FEATURED_DISHES = 10;

export interface PageReading {
  url: URL;
  title: string;
  /** Its link, address or title calls it a menu. */
  isMenuPage: boolean;
  /** JSON-LD, and microdata in the same form. Their dishes are read with those of the other pages. */
  documents: unknown[];
  structured?: MenuReading & { method: MenuMethod };
  /** The dishes in its repeated blocks that the documents lack. */
  sections: Section[];
  /** Those that the documents have too. Their labels may declare more. */
  alsoShown: Section[];
  /** What could not be split into dishes. */
  rows: string[];
  textMethod: MenuMethod;
  hours: OpeningHours[];
  links: Link[];
  cut?: PageDocument["cut"];
}

export function createReading(url: URL, title: string, isMenuPage: boolean): PageReading {
  const lists = { documents: [], sections: [], alsoShown: [], rows: [], hours: [], links: [] };
  return { url, title, isMenuPage, textMethod: "page_text", ...lists };
}

export function countDishes(sections: Section[] = []): number {
  return sections.reduce((count, { dishes }) => count + dishes.length, 0);
}

export function givesMenu({ structured, sections, rows }: PageReading): boolean {
  return countDishes(structured?.content.sections) + sections.length + rows.length > 0;
}

/** A few dishes on a page that is not called a menu are a taste of a menu that is elsewhere. */
export function givesWholeMenu(page: PageReading): boolean {
  const dishes = countDishes(page.structured?.content.sections) + countDishes(page.sections);
  return page.isMenuPage ? givesMenu(page) : dishes > MAX_FEATURED_DISHES;
}

/** The menus that a page's own content links to, as a hub's does. */
export function listOnwardLinks({ links, url }: PageReading): Link[] {
  const onward = links.filter((link) => link.isInContent && leadsToMenu(link));
  const byPage = new Map(onward.map((link) => [toPageKey(link.url), link]));
  byPage.delete(toPageKey(url));
  return [...byPage.values()];
}

/**
 * Prefixes each fragment id with its page's URL, since "#menu" on the lunch page is not "#menu" on
 * the dinner page.
 */
function parseBlocks(blocks: string[], { origin, pathname }: URL): unknown[] {
  return blocks
    .map((block) => block.replace(/"@id"\s*:\s*"(?=#)/g, (start) => start + origin + pathname))
    .map(parseBlock)
    .filter((document) => document !== undefined);
}

function readMarkup(
  document: PageDocument,
  url: URL,
  venue: VenueAddress,
): Required<Pick<PageReading, "documents" | "structured">> {
  const blocks = document.elements
    .filter(({ tag, attributes }) => tag === "script" && /ld\+json/i.test(attributes.type ?? ""))
    .map(({ children }) => children.filter((child) => typeof child === "string").join(""));
  const jsonLd = parseBlocks(blocks, url);
  const reading = readMenu(jsonLd, venue);
  const microdata = reading.content.sections.length > 0 ? [] : readMicrodata(document);
  if (microdata.length === 0)
    return { documents: jsonLd, structured: { ...reading, method: "json_ld" } };
  const documents = [...jsonLd, ...microdata];
  return { documents, structured: { ...readMenu(documents, venue), method: "microdata" } };
}

function readTitle({ elements }: PageDocument): string {
  const title = elements.find(({ tag }) => tag === "title");
  return title ? (getText(title, 200).split(/ [-–—|·•:] /)[0] ?? "") : "";
}

/** The page's own text, without its navigation, its footer and any run of links. */
function listContentRows(lines: Line[]): string[] {
  const isBareLink = (line: Line | undefined): boolean =>
    line !== undefined &&
    line.context.isLink &&
    line.text.length < 30 &&
    !/\d/.test(line.text) &&
    line.context.element.tag === "a";
  return joinRows(
    lines.filter(
      (line) =>
        !line.context.isFurniture &&
        !(
          isBareLink(line) &&
          (isBareLink(lines[line.index - 1]) || isBareLink(lines[line.index + 1]))
        ),
    ),
  );
}

function filterDishes(sections: Section[], keeps: (name: string) => boolean): Section[] {
  return sections
    .map(({ name, dishes }) => ({ name, dishes: dishes.filter((dish) => keeps(fold(dish.name))) }))
    .filter(({ dishes }) => dishes.length > 0);
}

/** Markup comes first, then repeated blocks, then text. Each adds only what those before it lack. */
function chooseContent(
  markedUp: Section[],
  shown: PageDishes,
  rows: string[],
  isMenuPage: boolean,
): Partial<PageReading> {
  const listed = shown.sections.filter(({ dishes }) => !listsOtherThings(dishes, isMenuPage));
  const dishes = listed.flatMap((section) => section.dishes);
  // Themes call the links of their navigation "menu items" too, and those have no prices.
  const isFood =
    (isMenuPage && shown.pricedLines > 0) ||
    mentionsFood(dishes.map((dish) => `${dish.name} ${dish.description ?? ""}`));
  const count = countDishes(markedUp);
  if (dishes.length > 0 && isFood) {
    const names = new Set(
      markedUp.flatMap((section) => section.dishes.map(({ name }) => fold(name))),
    );
    const alsoShown = filterDishes(listed, (name) => names.has(name));
    // Where the two spell names differently, adding the page's dishes would give many twice.
    const matched = new Set(alsoShown.flatMap((one) => one.dishes.map(({ name }) => fold(name))));
    const hasMore = matched.size === names.size && countDishes(alsoShown) < dishes.length;
    if (!hasMore && count >= dishes.length * MIN_MARKED_UP_SHARE) return { alsoShown };
    const sections = filterDishes(listed, (name) => !names.has(name));
    return { sections, alsoShown, rows: shown.leftover };
  }
  const isCovered = count > 0 && count * 3 >= shown.pricedLines;
  return !isCovered && looksLikeMenu(rows, isMenuPage) ? { rows } : {};
}

export function readJsonPage(text: string, url: URL, venue: VenueAddress): PageReading {
  const documents = parseBlocks([text], url);
  const structured = { ...readMenu(documents, venue), method: "json_ld" as const };
  return {
    ...createReading(url, "", true),
    documents,
    structured,
    cut: documents.length === 0 ? "cut_short" : undefined,
  };
}

/** Throws if the page is a firewall's challenge, which is not the same as having no menu. */
export function readHtmlPage(
  html: string,
  url: URL,
  isLinkedAsMenu: boolean,
  venue: VenueAddress,
): PageReading {
  const document = parseDocument(html);
  const page = readLines(document);
  const title = readTitle(document);
  const isMenuPage = isLinkedAsMenu || MENU_WORD.test(`${fold(title)} ${foldPath(url)}`);
  const { documents, structured } = readMarkup(document, url, venue);
  const rows = listContentRows(page.lines);
  const reading: PageReading = {
    ...createReading(url, title, isMenuPage),
    documents,
    structured,
    hours: readPageHours(joinRows(page.lines), venue),
    links: readLinks(document, page.lines, url, isMenuPage),
    cut: page.isCut ? "too_complex" : document.cut,
    // The page's text would have the other branch's dishes too.
    ...(!structured.hasOtherBranchMenu &&
      chooseContent(structured.content.sections, readDishes(document, page), rows, isMenuPage)),
  };
  // A few names beside a link to a menu only say what is in it.
  const isLastStop = isMenuPage && !givesMenu(reading) && listOnwardLinks(reading).length === 0;
  if (isLastStop && !structured.hasOtherBranchMenu && isShortList(rows))
    return { ...reading, rows };
  const isBare =
    documents.length === 0 &&
    !givesMenu(reading) &&
    !reading.links.some((link) => link.isInContent && link.label && isSameSite(link.url, url)) &&
    page.lines.length < 30;
  if (
    isBare &&
    (hasFirewallMark(html) || CHALLENGE.test(`${title} ${rows.join(" ").slice(0, 2000)}`))
  )
    throw new SiteError("Its site answered with a check for robots.", false);
  return reading;
}
