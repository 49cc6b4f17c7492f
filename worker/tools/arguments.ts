/** The argument schemas that tools share, and the functions that turn arguments into requests. */
import * as z from "zod";
import { meal } from "../contract/availability.ts";
import { type FilterArguments, parseFilters } from "../input/filters.ts";
import { parseDate, parseWeekdays } from "../input/parse-date.ts";
import type { TableRequest } from "../input/table-request.ts";
import { InvalidRequest } from "../model/failure.ts";
import type { RestaurantRef } from "../restaurants/resolve-venue.ts";
import { quoteText } from "../support/text.ts";
import { alsoAsList } from "./parse-arguments.ts";

const MAX_PARTY_SIZE = 20;
const MAX_RESTAURANTS = 8;
export const MAX_NAME_LENGTH = 200;
/** Shared links often include long tracking parameters. */
const MAX_LINK_LENGTH = 2000;

export const shortText = z.string().max(MAX_NAME_LENGTH);
export const restaurantId = z.string();
export const city = shortText.optional().describe("City to dine in");
export const date = z.string().describe("YYYY-MM-DD, or as said: Friday, this weekend");
export const partySize = z.int().min(1).max(MAX_PARTY_SIZE);
export const acceptFees = z
  .boolean()
  .optional()
  .describe("True only once the diner has accepted the stated cost");
export const dietary = z
  .array(shortText)
  .max(15)
  .optional()
  .describe("Such as vegan, gluten_free, nut_free, halal");
export const limit = z.int().min(1).max(200).optional();

export const restaurantArguments = {
  restaurant: z.string().optional().describe("Name, slug or Resy URL"),
  restaurant_id: restaurantId.optional().describe("Resy's id, instead of restaurant"),
  city,
};

export const severalRestaurantsArguments = {
  restaurants: z.array(z.string()).max(MAX_RESTAURANTS).optional().describe("Names or Resy URLs"),
  restaurant_ids: z.array(restaurantId).max(MAX_RESTAURANTS).optional(),
  city,
};

export const weekdays = z
  .array(z.string())
  .max(14)
  .optional()
  .describe("Only these days of the window");

export const windowArguments = {
  date,
  end_date: z.string().optional().describe("Last day of a window of up to 31 days"),
  weekdays,
  party_size: partySize,
};

export const seating = alsoAsList(z.string().max(MAX_NAME_LENGTH)).optional();

export const filterArguments = {
  time: z.string().optional().describe("Preferred, as 19:30 or 7:30 pm; ranks tables"),
  earliest: z.string().optional(),
  latest: z.string().optional(),
  meal: meal.optional(),
  seating: seating.describe("Such as outdoor, bar or counter, not patio"),
} satisfies Record<keyof FilterArguments, z.ZodType>;

export function hasFilterArgument(args: FilterArguments): boolean {
  return Object.entries(args).some(
    ([name, value]) => name in filterArguments && value !== undefined,
  );
}

export const availabilityInput = z.object({
  ...restaurantArguments,
  ...windowArguments,
  ...filterArguments,
  limit: limit.describe("Most tables to list; default 20"),
});

export function parseIdRef(field: string, id: string): RestaurantRef & { id: number } {
  if (/^0*[1-9]\d{0,11}$/.test(id)) return { id: Number(id) };
  const fix = id.startsWith("nostr:")
    ? "A restaurant on Nostr lists no tables. Where Nostr is on, request_table asks it for one."
    : "Ids are numbers, such as 3015; a name or a link goes in restaurant.";
  throw new InvalidRequest(field, `${quoteText(id)} is not a Resy id. ${fix}`);
}

export function parseTextRef(
  field: string,
  text: string,
  cityName: string | undefined,
): RestaurantRef {
  const maxLength = /^\S+\/\S+$/.test(text) ? MAX_LINK_LENGTH : MAX_NAME_LENGTH;
  if (text.length > maxLength) {
    throw new InvalidRequest(field, `the limit is ${maxLength} characters. Give the name alone.`);
  }
  return { text, city: cityName, field };
}

export function toRestaurantRef(args: {
  restaurant?: string;
  restaurant_id?: string;
  city?: string;
}): RestaurantRef {
  if (args.restaurant_id !== undefined) return parseIdRef("restaurant_id", args.restaurant_id);
  if (args.restaurant !== undefined) return parseTextRef("restaurant", args.restaurant, args.city);
  throw new InvalidRequest("restaurant", "give a name or a Resy link, or else restaurant_id.");
}

export function parseRestaurantRefs(args: {
  restaurants?: string[];
  restaurant_ids?: string[];
  city?: string;
}): RestaurantRef[] {
  const refs = [
    ...(args.restaurants ?? []).map((text) => parseTextRef("restaurants", text, args.city)),
    ...(args.restaurant_ids ?? []).map((id) => parseIdRef("restaurant_ids", id)),
  ];
  if (refs.length > 0 && refs.length <= MAX_RESTAURANTS) return refs;
  const fix = `give from 1 to ${MAX_RESTAURANTS} in all, here or in restaurant_ids.`;
  throw new InvalidRequest("restaurants", fix);
}

export function toTableRequest(
  args: FilterArguments & {
    date: string;
    end_date?: string;
    weekdays?: string[];
    party_size: number;
  },
): TableRequest {
  return {
    date: parseDate("date", args.date),
    endDate: args.end_date === undefined ? undefined : parseDate("end_date", args.end_date),
    weekdays: args.weekdays && parseWeekdays(args.weekdays),
    partySize: args.party_size,
    filters: parseFilters(args),
  };
}
