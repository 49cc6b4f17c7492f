/** Lists the links and frames of a page that may lead to a menu. */
import { fold } from "../../../support/text.ts";
import { parseWebUrl } from "../../../support/urls.ts";
import { getText, type PageDocument, type PageElement } from "../html/document.ts";
import type { Line } from "../html/lines.ts";
import { namesSection } from "../menu-words.ts";

const MAX_LINKS = 2000;
export const MENU_WORD = /\b(?:[a-z]*menus?|carte|carta|speisekarte)\b/;
export const MEAL_WORDS =
  /\b(?:breakfast|brunch|lunch|dinner|supper|dessert|drink|beverage|cocktail|wine|beer|sake|spirit|food|eat|kid|tasting|omakase|prix fixe|happy hour|late night|all day|special|appetizer|starter|entree|main|pizza|sushi|bar)(?=s?\b)/g;
/** Their prices are not what a guest at a table pays. */
const NOT_FOR_DINERS =
  /\b(?:cater(?:ing)?|private|banquets?|weddings?|part(?:y|ies)|group dining|gift|careers?|jobs?|nutrition(?:al)?|allergens?|blog|news|press|recipes?|club|cart|checkout|login|privacy|feed|wp json|tag|author)\b/;
const MAY_STAND_BY_A_MEAL =
  /\b(?:our|the|view|see|download|full|and|list|weekend|sunday|saturday|daily|pdf|html?|php|index|s|\d+)\b/g;
const FRAME_OF_MENUS = /menu|singleplatform|toasttab|untappd|\.pdf\b/i;
const FRAME_OF_OTHERS =
  /google|youtube|vimeo|facebook|instagram|resy|opentable|sevenrooms|captcha/i;
const SOCIAL_SITE =
  /(?:^|\.)(?:facebook|instagram|twitter|x|tiktok|yelp|tripadvisor|pinterest|youtube|wa)\./;

export interface Link {
  url: URL;
  /** As the page shows it. */
  label: string;
  /** Its label and its path, folded. */
  words: string;
  kind: "menu" | "meal" | "frame" | "locations" | "hours" | "other";
  /** It is in the page's own content, and not in its navigation or footer. */
  isInContent: boolean;
}

export function foldPath({ pathname }: URL): string {
  return fold(pathname.replace(/%[\da-f]{2}|\./gi, " ").replace(/(?<=[a-z])(?=[A-Z\d])/g, " "));
}

export const leadsToMenu = ({ kind }: Link): boolean =>
  kind === "menu" || kind === "meal" || kind === "frame";
export const isPdfUrl = ({ pathname }: URL): boolean => /\.pdf$/i.test(pathname);
export const isOtherFileUrl = ({ pathname }: URL): boolean =>
  /\.(?:jpe?g|png|gif|webp|avif|docx?|pptx?|xlsx?)$/i.test(pathname);

export function findMainMeal({ words }: Link): string | undefined {
  return /\b(?:breakfast|brunch|lunch|dinner|supper|dessert)/.exec(words)?.[0];
}

/** A link that says "Bar", or a frame on a menu page, may lead to something else. */
export function promisesMenu(link: Link): boolean {
  if (link.kind === "frame") return FRAME_OF_MENUS.test(`${link.url.href} ${link.label}`);
  return link.kind === "menu" || (link.kind === "meal" && findMainMeal(link) !== undefined);
}

/** "Dinner" and "Our wine list" are menus, and "Wine dinner with our chef" is not. */
function namesOnlyMeals(words: string): boolean {
  const rest = words.replace(MEAL_WORDS, "");
  return rest !== words && rest.replace(MAY_STAND_BY_A_MEAL, "").trim() === "";
}

/** The restaurant's own folder may be "/supper-club", which says nothing about a link in it. */
function isForOthers(url: URL, words: string, from: URL): boolean {
  const isBelow = url.pathname.startsWith(from.pathname);
  return NOT_FOR_DINERS.test(isBelow ? words.replace(foldPath(from), "") : words);
}

function classify(url: URL, label: string, from: URL): Link["kind"] {
  const path = foldPath(url);
  const page = foldPath(new URL(url.pathname.replace(/^.*\/(?=[^/])(?!index\.)/, "/"), url.origin));
  // A picture in a folder called "menu" is a photograph of a dish.
  if (isOtherFileUrl(url)) return MENU_WORD.test(label) ? "menu" : "other";
  const words = `${label} ${isPdfUrl(url) ? page : path}`;
  const isMixed = MENU_WORD.test(label) && /\band\b/.test(label);
  if ((isForOthers(url, words, from) && !isMixed) || SOCIAL_SITE.test(url.host)) return "other";
  if (MENU_WORD.test(words)) return "menu";
  // A menu may have a page for each section. A link to "Courses" is more likely to classes.
  const isSection = label.split(" ").length <= 3 && namesSection(label) && !/course/.test(label);
  if (namesOnlyMeals(label) || namesOnlyMeals(page) || isSection) return "meal";
  if (isPdfUrl(url) && words.search(MEAL_WORDS) >= 0) return "meal";
  if (/\blocations\b|\bour restaurants\b/.test(`${label} ${page}`)) return "locations";
  return /\b(?:hours|visit|contact|location)\b/.test(`${label} ${page}`) ? "hours" : "other";
}

function readLabel(element: PageElement): string {
  const { title, "aria-label": spoken } = element.attributes;
  const picture = element.children.find(
    (child) => typeof child !== "string" && child.tag === "img",
  );
  const alt = typeof picture === "object" ? picture.attributes.alt : undefined;
  return (
    getText(element, 100) || getText({ ...element, children: [spoken ?? title ?? alt ?? ""] }, 100)
  );
}

/** A viewer's frame names its PDF in a parameter. */
function unwrapViewer(url: URL): URL {
  const inner = URL.parse(
    url.searchParams.get("file") ?? url.searchParams.get("url") ?? "",
    url.href,
  );
  return inner && isPdfUrl(inner) && /^https?:$/.test(inner.protocol) ? inner : url;
}

export function readLinks(
  { elements }: PageDocument,
  lines: Line[],
  pageUrl: URL,
  isMenuPage: boolean,
): Link[] {
  const baseHref = elements.find(({ tag }) => tag === "base")?.attributes.href ?? "";
  const base = URL.parse(baseHref, pageUrl.href) ?? pageUrl;
  const linking = elements.filter(({ tag }) => /^(?:a|area|i?frame|embed|object)$/.test(tag));
  return linking.slice(0, MAX_LINKS).flatMap((element): Link | [] => {
    const { href, src, data, "data-src": lazySrc } = element.attributes;
    const target = (href ?? lazySrc ?? src ?? data ?? "").split("#")[0]?.trim();
    const written =
      target && target.length < 1000 && parseWebUrl(URL.parse(target, base.href)?.href ?? "");
    if (!written) return [];
    const url = unwrapViewer(written);
    const isFrame = href === undefined;
    const label = isFrame ? readLabel({ ...element, children: [] }) : readLabel(element);
    const words = `${fold(label)} ${foldPath(url)}`;
    const isMenuFrame =
      (isMenuPage || element.tag === "frame" || FRAME_OF_MENUS.test(`${url.href} ${label}`)) &&
      !FRAME_OF_OTHERS.test(url.host);
    const kind = isFrame ? (isMenuFrame ? "frame" : "other") : classify(url, fold(label), pageUrl);
    const isInContent = isFrame || lines[element.start]?.context.isFurniture === false;
    // On a menu page, a PDF is the menu even if its link says only "Download".
    const isMenuFile = isMenuPage && isInContent && isPdfUrl(url) && !NOT_FOR_DINERS.test(words);
    return { url, label, words, kind: kind === "other" && isMenuFile ? "meal" : kind, isInContent };
  });
}
