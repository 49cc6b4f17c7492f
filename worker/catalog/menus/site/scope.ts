/** Decides which links are this restaurant's, on a site that may serve its sisters and branches too. */
import { fold } from "../../../support/text.ts";
import { hasWords, selectNamingVenue, type VenueAddress } from "../addresses.ts";
import { foldPath, type Link, MEAL_WORDS, MENU_WORD } from "./links.ts";

const USUAL_WORDS =
  /^(?:our|the|view|see|download|full|and|at|list|locations?|pdf|html?|php|index|s|\d+)$/;
/** Resy may list one of these, which is a page beside the others and not a folder above them. */
const USUAL_PAGE = /\/(?:home(?:page)?|welcome|about|contact|reservations?)\/?$/i;

const stripWww = ({ host }: URL): string => host.replace(/^www\./, "");

/** Addresses that differ only in spelling have one key. */
export function toPageKey(url: URL): string {
  const query = [...url.searchParams].filter(([name]) => !/^utm_|^fbclid$|^gclid$/.test(name));
  const path = url.pathname.replace(/\/(?:index\.\w+)?$/, "");
  return `${stripWww(url)}${path}?${new URLSearchParams(query).toString()}`;
}

export function isSameSite(a: URL, b: URL): boolean {
  return stripWww(a) === stripWww(b);
}

/** On a group's site, a page outside the restaurant's own folder may be a sister restaurant's. */
export function isInFolder(url: URL, home: URL): boolean {
  const folder = home.pathname.replace(USUAL_PAGE, "").replace(/\/[^/]*\.\w+$|\/?$/, "/");
  return isSameSite(url, home) && `${url.pathname}/`.startsWith(folder);
}

/** The words that could name a place: "brooklyn" in "Brooklyn dinner menu". */
function listOtherWords(words: string): string[] {
  return words
    .replace(MEAL_WORDS, "")
    .split(" ")
    .filter((word) => word && !USUAL_WORDS.test(word) && !MENU_WORD.test(word));
}

/** Whether a page outside the folder is for every branch, as "/menus/dinner" is, or names this one. */
export function isSharedOrOwn({ url, words }: Link, venue: VenueAddress): boolean {
  return listOtherWords(foldPath(url)).length === 0 || hasWords(words, venue.name);
}

export function selectBranchPages(links: Link[], venue: VenueAddress): Link[] {
  return selectNamingVenue(links, ({ words }) => words, venue);
}

/**
 * Beside "Brooklyn dinner", for a restaurant in Brooklyn, "Soho dinner" is another branch's, and so
 * is any other link that says "Soho".
 */
export function dropOtherBranches(links: Link[], venue: VenueAddress): Link[] {
  const own = selectBranchPages(links, venue);
  const describe = ({ words }: Link): string =>
    [...new Set(words.match(MEAL_WORDS))].toSorted().join();
  const ownKinds = new Set(own.map(describe));
  const ownWords = new Set([
    ...own.flatMap(({ words }) => words.split(" ")),
    ...fold(venue.name ?? "").split(" "),
  ]);
  const places = new Set(
    links
      .filter((link) => !own.includes(link) && ownKinds.has(describe(link)))
      .flatMap(({ words }) => listOtherWords(words))
      .filter((word) => !ownWords.has(word)),
  );
  return links.filter(
    (link) => own.includes(link) || !link.words.split(" ").some((word) => places.has(word)),
  );
}
