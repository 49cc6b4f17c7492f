import * as z from "zod";
import { lookupOutcome, restaurantOffer } from "./restaurant.ts";

export const offerType = z.enum(["happy_hour", "discount", "coupon", "bogo", "free_item"]);
export type OfferType = z.infer<typeof offerType>;

const restaurant = z.object({ restaurant_id: z.string(), restaurant_name: z.string() });

const foundOffer = restaurantOffer.extend({
  ...restaurant.shape,
  types: z.array(offerType).describe("As declared, or else going by its own words"),
  self_published: z.literal(true).optional().describe("Nobody has checked who wrote it"),
  as_of: z.string().describe("When it was read or uploaded"),
});
export type FoundOffer = z.infer<typeof foundOffer>;

export const offersResult = lookupOutcome.extend({
  offers: z.array(foundOffer).optional(),
  partial: z.literal(true).optional().describe("Some may be missing or out of date"),
  total: z.number().optional(),
  other_offers: z
    .number()
    .optional()
    .describe("With type: current offers that do not name that type"),
  restaurants_searched: z.number().optional().describe("Any other restaurant's offers are unknown"),
  searched: z.array(restaurant).optional().describe("Those restaurants, or the first of them"),
});
export type OffersResult = z.infer<typeof offersResult>;
