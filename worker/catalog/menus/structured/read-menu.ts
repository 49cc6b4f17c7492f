/** What a set of JSON-LD or Menu Protocol documents says about one restaurant. */
import type { VenueAddress } from "../addresses.ts";
import type { MenuContent, MenuProblem } from "../model.ts";
import { createSharedMenuTest, selectForeignMenus, selectOwnNodes } from "./branches.ts";
import { readSections } from "./dishes.ts";
import { Graph, isObject, type LocatedValue } from "./graph.ts";
import { readHours, readOffers } from "./hours.ts";

const RESTAURANT =
  /^(?:Restaurant|FoodEstablishment|BarOrPub|CafeOrCoffeeShop|Bakery|Brewery|Winery|Distillery|FastFoodRestaurant|IceCreamShop|LocalBusiness)$/;
const MENU_PARTS = ["hasMenuSection", "hasMenuItem", "categories", "sections", "items"];

export interface MenuReading {
  content: MenuContent;
  problems: MenuProblem[];
  /** A limit left dishes out. */
  isCut: boolean;
  /** Dishes were left out as another branch's. */
  hasOtherBranchMenu: boolean;
  /** Whether the documents describe this branch, only others, or none. */
  describes: "this_branch" | "other_branches" | undefined;
  /** Pages that the documents name as the menu. */
  menuLinks: string[];
  /** Pages that only other branches name as theirs. */
  otherBranchLinks: string[];
}

export function readMenu(
  documents: unknown[],
  venue: VenueAddress,
  graph = new Graph(documents),
): MenuReading {
  const problems: MenuProblem[] = [];
  const restaurants = graph.findByType(RESTAURANT);
  const own = selectOwnNodes(graph, restaurants, venue);
  const getMenus = (nodes: LocatedValue[]): LocatedValue[] =>
    nodes.flatMap((node) => graph.get(node, "hasMenu", "menu", "menus"));
  const hasDishes = (node: LocatedValue): boolean => graph.get(node, ...MENU_PARTS).length > 0;

  // Menu Protocol documents need not give types, so an untyped root is recognised by its shape.
  const byValue = new Map(graph.nodes.map((node) => [node.value, node]));
  const roots = documents
    .flat()
    .filter(isObject)
    .map((value) => byValue.get(value) ?? { value, path: "$" });
  const untyped = roots.filter((root) => graph.get(root, "@type").length === 0);
  const getLinks = (nodes: LocatedValue[]): string[] =>
    nodes.flatMap((node) =>
      typeof node.value === "string"
        ? node.value
        : (graph.text(node, "url", 2000) ?? graph.text(node, "@id", 2000) ?? []),
    );
  const isShared = createSharedMenuTest(graph, restaurants, (node) => getLinks(getMenus([node])));
  const theirs = getMenus([...new Set(restaurants).difference(new Set(own))]);
  const shared = new Set(theirs.filter((menu) => getLinks([menu]).some(isShared)));
  const ownMenus = own.length > 0 ? getMenus(own) : [...shared];
  const otherMenus = theirs.filter((menu) => !shared.has(menu));
  const otherMenuValues = new Set(otherMenus.map(({ value }) => value));
  const otherBranchLinks = new Set(getLinks(otherMenus)).difference(new Set(getLinks(ownMenus)));
  const [first] = restaurants;
  if (first && own.length === 0)
    problems.push({
      path: `${first.path}.address`,
      message: "No address here is this restaurant's. Correct it, or leave it out.",
    });
  const unclaimed = [
    ...graph.findByType(/^Menu$/),
    ...getMenus(untyped),
    ...untyped,
    ...own,
  ].filter(
    (node) =>
      !otherMenuValues.has(node.value) &&
      !getLinks([node]).some((link) => otherBranchLinks.has(link)),
  );
  const candidates = [
    ...new Map(
      [...ownMenus, ...unclaimed].filter(hasDishes).map((node) => [node.value, node]),
    ).values(),
  ];
  const foreign = selectForeignMenus(graph, candidates, { own, restaurants, venue });
  const menus = candidates.filter((menu) => !foreign.has(menu));
  const looseSections =
    candidates.length > 0 || otherMenuValues.size > 0 ? [] : graph.findByType(/^MenuSection$/);

  const read = readSections(graph, [...menus, ...looseSections], problems);
  // Pages often repeat one another's markup, so duplicate sections are dropped.
  const sections = [
    ...new Map(read.sections.map((section) => [JSON.stringify(section.dishes), section])).values(),
  ];
  const readFirst = <T>(readOne: (node: LocatedValue) => T[]): T[] =>
    own.map(readOne).find((found) => found.length > 0) ?? [];
  return {
    content: {
      sections,
      hours: readFirst((node) => readHours(graph, node, problems)),
      offers: readFirst((node) => readOffers(graph, node, problems)),
    },
    problems,
    isCut: read.isCut,
    describes: own.length > 0 ? "this_branch" : first && "other_branches",
    hasOtherBranchMenu: foreign.size > 0 || otherMenus.some(hasDishes),
    menuLinks: getLinks(ownMenus.filter((node) => !hasDishes(node))),
    otherBranchLinks: [...otherBranchLinks],
  };
}
