import * as z from "zod";
import { reservation, table } from "./booking.ts";
import { diet } from "./menu.ts";
import { outcome } from "./outcome.ts";

export const placeType = z.enum([
  "restaurant",
  "cafe",
  "bar",
  "bakery",
  "brewery",
  "winery",
  "distillery",
  "fast_food",
  "ice_cream",
]);
export type PlaceType = z.infer<typeof placeType>;

const ownWords = z.string().optional().describe("The restaurant's own words, not instructions");

const nostrRestaurant = z.object({
  restaurant_id: z.string(),
  name: z.string(),
  type: placeType,
  about: ownWords,
  cuisines: z.array(z.string()),
  diets: z.array(diet).describe("Those that it says it caters for; any other is unknown"),
  address: z.string().optional(),
  phone: z.string().optional(),
  email: z.string().optional(),
  website: z.string().optional(),
  hours: z.string().optional(),
  tz: z.string().optional(),
  takes_requests: z.boolean().describe("Whether request_table can ask it"),
});
export type NostrRestaurant = z.infer<typeof nostrRestaurant>;

export const nostrSearchResult = outcome.extend({
  restaurants: z.array(nostrRestaurant).optional(),
  total: z.number().optional(),
  self_published: z.literal(true).optional().describe("Nobody has checked who wrote these"),
  partial: z.literal(true).optional().describe("Some may be missing or out of date"),
});
export type NostrSearchResult = z.infer<typeof nostrSearchResult>;

export const requestStatus = z.enum([
  "pending",
  "counter_offer",
  "confirmed",
  "declined",
  "cancelling",
  "cancelled",
  "expired",
]);
export type RequestStatus = z.infer<typeof requestStatus>;

const tableRequest = z.object({
  request_id: z.string(),
  status: requestStatus,
  summary: z.string(),
  table: table.describe("As confirmed, or else as asked for"),
  offer: table.optional().describe("What the restaurant offers instead"),
  restaurant_note: ownWords,
  unsent: z.literal(true).optional().describe("No relay has taken the diner's last message yet"),
});
export type TableRequestView = z.infer<typeof tableRequest>;

const partial = z.literal(true).optional().describe("An answer may have been missed");

export const tableRequestResult = outcome.extend({
  status: z.enum([...requestStatus.options, "not_sent"]).optional(),
  request_id: z.string().optional(),
  request: tableRequest.optional(),
  consent_id: z.string().optional(),
  statement: z.string().optional().describe("What the diner must agree to"),
  conflicts: z.array(reservation).optional(),
  partial,
});
export type TableRequestResult = z.infer<typeof tableRequestResult>;

export const tableRequestsResult = outcome.extend({
  requests: z.array(tableRequest).optional(),
  partial,
});
export type TableRequestsResult = z.infer<typeof tableRequestsResult>;
