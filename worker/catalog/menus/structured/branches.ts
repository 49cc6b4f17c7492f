/**
 * A restaurant group's site describes all its branches. This picks the venue's own, since another
 * branch's menu or hours would be a wrong answer.
 */
import { fold, joinParts } from "../../../support/text.ts";
import { hasWords, selectNamingVenue, shortenStreet, type VenueAddress } from "../addresses.ts";
import type { Graph, LocatedValue } from "./graph.ts";

interface Branch {
  node: LocatedValue;
  address: string;
  street: string;
  postalCode: string | undefined;
}

function readBranch(graph: Graph, node: LocatedValue): Branch {
  const [address = node] = graph.get(node, "address");
  const street =
    typeof address.value === "string" ? address.value : graph.text(address, "streetAddress");
  const postalCode = graph.text(address, "postalCode");
  return {
    node,
    address: joinParts(" ", [street?.slice(0, 200), postalCode]),
    street: shortenStreet(street?.slice(0, 200) ?? null),
    postalCode,
  };
}

/** A part of an address that some of them leave out is no difference. */
function isOnePlace(branches: Branch[]): boolean {
  const streets = branches.flatMap(({ street }) => street || []);
  const codes = branches.flatMap(({ postalCode }) =>
    postalCode ? fold(postalCode).replaceAll(" ", "").slice(0, 5) : [],
  );
  return new Set(streets).size <= 1 && new Set(codes).size <= 1;
}

export function selectOwnNodes(
  graph: Graph,
  restaurants: LocatedValue[],
  { street, postalCode }: VenueAddress,
): LocatedValue[] {
  const branches = restaurants.map((node) => readBranch(graph, node));
  const findByAddress = (words: string | null, among = branches): Branch[] =>
    words ? among.filter(({ address }) => hasWords(address, words)) : [];
  const onStreet = findByAddress(shortenStreet(street));
  const candidates = [onStreet, findByAddress(postalCode, onStreet), findByAddress(postalCode)];
  if (isOnePlace(branches)) {
    // Addresses are spelled many ways, so a site's only address is rejected only if its postal code
    // differs too.
    const hasCode = branches.some((branch) => branch.postalCode);
    return postalCode && hasCode && candidates.flat().length === 0 ? [] : restaurants;
  }
  const own = candidates.find((found) => found.length > 0 && isOnePlace(found)) ?? [];
  return own.map(({ node }) => node);
}

/** The menus whose `locationCreated`, or the like, is another branch. */
export function selectForeignMenus(
  graph: Graph,
  menus: LocatedValue[],
  site: { restaurants: LocatedValue[]; own: LocatedValue[]; venue: VenueAddress },
): Set<LocatedValue> {
  const placed = menus.flatMap((menu) =>
    graph.get(menu, "locationCreated", "contentLocation", "spatialCoverage").map((place) => {
      const [address = place] = graph.get(place, "address");
      const name = typeof place.value === "string" ? place.value : graph.text(place, "name");
      const words = [
        name,
        readBranch(graph, place).address,
        graph.text(address, "addressLocality"),
      ];
      return { menu, place, name, words: joinParts(" ", words) || graph.text(place, "@id") || "" };
    }),
  );
  const toValues = (nodes: LocatedValue[]): Set<unknown> =>
    new Set(nodes.map(({ value }) => value));
  const [all, own] = [toValues(site.restaurants), toValues(site.own)];
  const hasBranches = own.size < all.size;
  const possible = placed.filter(({ place }) => own.has(place.value) || !all.has(place.value));
  // Site builders name one branch as the maker of a menu that the whole group shares.
  const isOnlyMenu = possible.length === placed.length || placed.length === menus.length;
  if (isOnlyMenu && new Set(placed.map(({ words }) => words)).size <= 1) return new Set();

  const ownNames = [site.venue.name, ...site.own.map((node) => graph.text(node, "name"))];
  const ours = [
    possible.filter(({ place }) => hasBranches && own.has(place.value)),
    selectNamingVenue(possible, ({ words }) => words, site.venue),
    ...ownNames.map((ownName) => possible.filter(({ name }) => hasWords(ownName ?? "", name))),
  ].find((found) => found.length > 0);
  const foreign = new Set(placed.map(({ menu }) => menu));
  for (const { menu } of ours ?? []) foreign.delete(menu);
  return foreign;
}

/** A menu that every one of several branches links to is the whole group's, and so this branch's too. */
export function createSharedMenuTest(
  graph: Graph,
  restaurants: LocatedValue[],
  getMenuLinks: (restaurant: LocatedValue) => string[],
): (link: string) => boolean {
  const linking = restaurants.filter((node) => getMenuLinks(node).length > 0);
  if (isOnePlace(linking.map((node) => readBranch(graph, node)))) return () => false;
  const uses = Map.groupBy(
    linking.flatMap((node) => [...new Set(getMenuLinks(node))]),
    (link) => link,
  );
  return (link) => uses.get(link)?.length === linking.length;
}
