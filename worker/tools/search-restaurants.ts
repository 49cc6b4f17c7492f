import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { parseDiets } from "../catalog/menus/diets.ts";
import { cityList, type SearchHit, type SearchResult, searchResult } from "../contract/search.ts";
import { describeUnclassified } from "../input/filters.ts";
import { InvalidRequest } from "../model/failure.ts";
import type { SearchRequest } from "../search/request.ts";
import { presentSearch, TABLES_PER_HIT } from "../search/result.ts";
import { searchRestaurants } from "../search/search.ts";
import { buildLargestThatFits } from "../support/result-size.ts";
import { joinParts } from "../support/text.ts";
import {
  city,
  date,
  dietary,
  filterArguments,
  hasFilterArgument,
  limit,
  partySize,
  shortText,
  toTableRequest,
} from "./arguments.ts";
import { formatRestaurantLine, formatRestrictedLines, formatSlotLines } from "./text.ts";
import { buildWithLimit, defineTool, READS_RESY } from "./tool.ts";
import { buildSearchCards } from "./widget-cards.ts";

const DEFAULT_RADIUS_MILES = 3;

const input = z.object({
  query: shortText.optional().describe("A name or keyword"),
  city,
  latitude: z.number().min(-90).max(90).optional().describe("Centre of the area, instead of city"),
  longitude: z.number().min(-180).max(180).optional(),
  radius_miles: z.number().min(0.1).max(100).optional().describe("Default 3"),
  neighborhood: shortText.optional(),
  cuisine: shortText.optional(),
  list: cityList.optional().describe("One of Resy's lists for the city"),
  max_price: z.int().min(1).max(4).optional().describe("1 ($) to 4 ($$$$)"),
  dietary,
  page: z.int().min(1).max(500).optional(),
  date: date.optional(),
  party_size: partySize.optional(),
  ...filterArguments,
  limit: limit.describe("Most tables to list for each"),
});
type Input = z.output<typeof input>;

function parseArea({ latitude, longitude, radius_miles }: Input): SearchRequest["around"] {
  if (latitude !== undefined && longitude !== undefined) {
    return { center: { latitude, longitude }, radiusMiles: radius_miles ?? DEFAULT_RADIUS_MILES };
  }
  if ((latitude ?? longitude ?? radius_miles) === undefined) return undefined;
  const missing = latitude === undefined ? "latitude" : "longitude";
  throw new InvalidRequest(
    missing,
    "an area needs latitude and longitude. Give both, or a city alone.",
  );
}

function parseTableRequest(args: Input): SearchRequest["tables"] {
  const { date: day, party_size } = args;
  if (day !== undefined && party_size !== undefined) {
    return toTableRequest({ ...args, date: day, party_size });
  }
  if ((day ?? party_size) === undefined && !hasFilterArgument(args)) return undefined;
  const missing = day === undefined ? "date" : "party_size";
  throw new InvalidRequest(
    missing,
    "tables need both date and party_size. Add it, or search without tables.",
  );
}

const STATUS_LINES: Record<NonNullable<SearchHit["status"]>, string> = {
  available: "",
  restricted: "",
  no_match: "No tables match the filters.",
  no_tables: "No tables listed: it may be sold out, closed or not yet released.",
  unchecked: "Could not check its tables.",
};

function formatHit(hit: SearchHit): string {
  const { slots = [], total_slots = 0 } = hit;
  return joinParts("\n", [
    formatRestaurantLine(hit),
    hit.dietary_dishes !== undefined && `Dishes declared suitable: ${hit.dietary_dishes}.`,
    hit.status === "no_tables" && hit.booking_platform === "tock"
      ? "Resy's search lists no times, but Tock may have some."
      : hit.status && STATUS_LINES[hit.status],
    ...formatSlotLines(slots),
    slots.length < total_slots && `  and ${total_slots - slots.length} more times`,
    describeUnclassified(hit.unclassified_seating),
    ...formatRestrictedLines(hit.restricted_slots),
    slots.length === 0 && !hit.restricted_slots && (hit.booking_url ?? hit.url),
  ]);
}

export const searchRestaurantsTool = defineTool({
  name: "search_restaurants",
  title: "Search restaurants",
  description:
    "Finds Resy restaurants by keyword, place, cuisine or price, 8 a page. With date and party_size it also gives each one's best open tables, in the same call.",
  annotations: READS_RESY,
  widget: { invoking: "Searching restaurants…", invoked: "Searched restaurants" },
  input,
  output: searchResult,
  async run(args, context) {
    const diets = parseDiets(args.dietary);
    const findings = await searchRestaurants(context, {
      query: args.query,
      city: args.city,
      around: parseArea(args),
      neighborhood: args.neighborhood,
      cuisine: args.cuisine,
      list: args.list,
      maxPrice: args.max_price,
      menus: diets.length > 0 ? await getCatalog(context.env).listMenuOwners(diets) : undefined,
      page: args.page ?? 1,
      tables: parseTableRequest(args),
    });
    const cards = buildSearchCards(findings);
    const present = (count: number): SearchResult => presentSearch(findings, count);
    return buildWithLimit(args.limit, (count) => {
      const result = count ? present(count) : buildLargestThatFits(TABLES_PER_HIT, present);
      const text = [result.message, ...(result.restaurants ?? []).map(formatHit)].join("\n\n");
      return { result, text, cards };
    });
  },
});
