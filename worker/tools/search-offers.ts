import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { readNostrId, scopeToNostrRestaurant, scopeToPlace } from "../catalog/nostr/scope.ts";
import { areOffersKnown } from "../catalog/offers/held-offers.ts";
import { type OfferQuery, presentOffers } from "../catalog/offers/present-offers.ts";
import { type FoundOffer, type OffersResult, offersResult, offerType } from "../contract/offer.ts";
import type { Venue } from "../model/restaurant.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { joinParts, quoteText } from "../support/text.ts";
import { restaurantArguments, toRestaurantRef } from "./arguments.ts";
import type { ToolContext } from "./context.ts";
import { lookupAnswer } from "./text.ts";
import { type Answer, defineTool, READS_RESY } from "./tool.ts";

function formatOfferLine(offer: FoundOffer): string {
  return joinParts(" · ", [
    `- ${quoteText(joinParts(": ", [offer.name, offer.description]), 400)}`,
    offer.valid_through && `through ${offer.valid_through}`,
    offer.self_published && "self-published",
    `at ${offer.self_published ? quoteText(offer.restaurant_name, 100) : offer.restaurant_name} (restaurant_id ${offer.restaurant_id}), as of ${offer.as_of}`,
  ]);
}

export function offersAnswer(result: OffersResult): Answer<OffersResult> {
  return {
    result,
    text: [result.message, ...(result.offers ?? []).map(formatOfferLine)].join("\n"),
  };
}

async function searchRestaurant(
  { env }: ToolContext,
  venue: Venue,
  query: OfferQuery,
): Promise<OffersResult> {
  const held = await getCatalog(env).offers(venue);
  const { id, name, timeZone, website } = venue;
  if (areOffersKnown(held))
    return presentOffers([{ ...held, id: String(id), name, timeZone }], query);

  const message = joinParts(" ", [
    `Could not check ${name}'s offers, so they are unknown.`,
    held.problem?.message ?? "Its site is not answering, and what it last said is too old.",
    website && `See ${website}`,
  ]);
  return held.problem?.isLasting
    ? { success: true, message, restaurants_searched: 0 }
    : { success: false, reason: "upstream_unavailable", message };
}

export const searchOffersTool = defineTool({
  name: "search_offers",
  title: "Search offers",
  description:
    "Current offers, such as a happy hour, at one restaurant or across the few that this server has read.",
  annotations: READS_RESY,
  input: z.object({ ...restaurantArguments, type: offerType.optional() }),
  output: offersResult,
  async run(args, context) {
    const query = { now: context.now, type: args.type };
    const catalog = getCatalog(context.env);
    const nostrId = readNostrId(context, args);
    if (nostrId) {
      const scope = await scopeToNostrRestaurant(context, nostrId);
      if (!scope.ok) return lookupAnswer(scope.failure);
      const { onNostr, gaps } = scope.value;
      return offersAnswer(presentOffers(await catalog.nostrOffers(onNostr), { ...query, gaps }));
    }
    if (args.restaurant ?? args.restaurant_id) {
      const found = await lookUpVenue(context, toRestaurantRef(args));
      if (!found.ok) return lookupAnswer(found.failure);
      return offersAnswer(await searchRestaurant(context, found.value, query));
    }
    const { label: place, includes, onNostr, gaps } = await scopeToPlace(context, args.city);
    const holders = [
      ...(await catalog.listOfferHolders()).filter(({ listing }) => includes(listing)),
      ...(onNostr.length > 0 ? await catalog.nostrOffers(onNostr) : []),
    ];
    return offersAnswer(presentOffers(holders, { ...query, place, gaps }));
  },
});
