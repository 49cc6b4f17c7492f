/** Turns the offers held for some restaurants into the result of a search. */
import {
  type FoundOffer,
  type OffersResult,
  type OfferType,
  offerType,
} from "../../contract/offer.ts";
import { findLargestThatFits, fitsSizeLimit } from "../../support/result-size.ts";
import { fold, joinParts, plural, quoteText } from "../../support/text.ts";
import type { HeldOffer } from "../menus/model.ts";
import { judgeOffer, presentOffer } from "./validity.ts";

const MAX_RESTAURANTS_NAMED = 30;

/** schema.org gives offers no types, so these words stand in for them. */
const TYPE_WORDS: Record<OfferType, RegExp> = {
  happy_hour: /\b(?:happy ?hours?|aperitivo|apero)\b/,
  discount: /\b(?:discount(?:s|ed)?|half (?:priced?|off)|\d+ (?:percent )?off|save \d+)\b/,
  coupon: /\b(?:coupons?|vouchers?|(?:promo|with|use) code)\b/,
  bogo: /\b(?:bogo|(?:buy (?:one|two|\d)\b.*\bget (?:one|1))|(?:two|2) for (?:one|1))\b/,
  free_item:
    /\b(?:complimentary|on the house|(?<!(?:gluten|wheat|dairy|lactose|egg|soy|nut|sugar|alcohol|spirit|meat|feel) )free(?! (?:range|flowing|from)))\b/,
};

/** A restaurant whose offers are known, even if it has none. */
export interface OfferHolder {
  id: string;
  name: string;
  timeZone: string | undefined;
  offers: HeldOffer[];
  readAt: number;
  /** These two are for a restaurant on Nostr. `isCut` means that a limit left something out. */
  isSelfPublished?: true;
  isCut?: boolean;
}

export interface OfferQuery {
  now: number;
  type?: OfferType;
  /** The place that was searched, if it was not one restaurant or all of them. */
  place?: string;
  /** Why what is held may be incomplete, if it may. */
  gaps?: string;
}

function listTypes({ type, name, description }: HeldOffer): OfferType[] {
  const declared = offerType.safeParse(fold(type ?? "").replaceAll(" ", "_")).data;
  // In "cage-free" and the like, nothing is given away.
  const words = fold(joinParts(" ", [type, name, description]).replace(/(?<=\p{L})-free\b/giu, ""));
  return declared ? [declared] : offerType.options.filter((one) => TYPE_WORDS[one].test(words));
}

function listCurrent(
  { id, name, timeZone, offers, readAt, isSelfPublished }: OfferHolder,
  now: number,
): FoundOffer[] {
  return offers
    .filter((offer) => judgeOffer(offer, timeZone, now) === "current")
    .map((offer) => ({
      ...presentOffer(offer, timeZone),
      types: listTypes(offer),
      restaurant_id: id,
      restaurant_name: name,
      self_published: isSelfPublished,
      as_of: new Date(readAt).toISOString().slice(0, 10),
    }));
}

function describeScope(holders: OfferHolder[], place: string | undefined): string {
  const names = holders
    .slice(0, MAX_RESTAURANTS_NAMED)
    .map(({ name, isSelfPublished }) => (isSelfPublished ? quoteText(name, 100) : name));
  if (holders.length === 1 && !place) return `at ${names.join("")}`;
  const rest = holders.length > names.length && `and ${holders.length - names.length} more`;
  return `at the ${plural(holders.length, "restaurant")} that this server has read${place ? ` in ${place}` : ""} (${joinParts(", ", [...names, rest])})`;
}

export function presentOffers(
  holders: OfferHolder[],
  { now, type, place, gaps }: OfferQuery,
): OffersResult {
  if (holders.length === 0) {
    const message = joinParts(" ", [
      `This server has read no restaurant's offers${place ? ` in ${place}` : ""}, so they are unknown. Give a restaurant to have its site read.`,
      gaps,
    ]);
    return { success: true, message, offers: [], total: 0, restaurants_searched: 0, searched: [] };
  }
  const current = holders.flatMap((holder) => listCurrent(holder, now));
  const found = current.filter(({ types }) => !type || types.includes(type));
  const others = current.length - found.length;
  const undated = holders.flatMap(({ offers, timeZone }) =>
    offers.filter((offer) => judgeOffer(offer, timeZone, now) === "unknown"),
  ).length;

  const hasCutHolder = holders.some(({ isCut }) => isCut);

  const build = (count: number): OffersResult => ({
    success: true,
    message: joinParts(" ", [
      `Found ${plural(found.length, `current ${type ? `${type} ` : ""}offer`)} ${describeScope(holders, place)}.`,
      count < found.length &&
        `These are the first ${count}; give a restaurant or a type for the rest.`,
      others > 0 && `Left out, as not naming that type: ${others}. Ask without type to see them.`,
      undated > 0 && `Left out, as their dates are unclear: ${undated}.`,
      found.length > 0 &&
        "An offer is in the restaurant's own words, which may limit its days and hours.",
      found.some(({ self_published }) => self_published) &&
        "A self-published offer comes from Nostr, and nobody has checked who wrote it.",
      hasCutHolder && "A restaurant has published more than this server keeps.",
      gaps,
      "Only offers published as data are known, so a restaurant may have others.",
      "Any other restaurant's offers are unknown; name it to have them read.",
    ]),
    offers: found.slice(0, count),
    total: found.length,
    partial: hasCutHolder || gaps !== undefined || undefined,
    other_offers: others || undefined,
    restaurants_searched: holders.length,
    searched: holders
      .slice(0, MAX_RESTAURANTS_NAMED)
      .map(({ id, name }) => ({ restaurant_id: id, restaurant_name: name })),
  });
  return findLargestThatFits(found.length, build, fitsSizeLimit) ?? build(0);
}
