/** Lists the restaurants whose offers are known, from their stored menus. */
import { type Listing, listingSchema } from "../../model/restaurant.ts";
import { findListingCity } from "../../restaurants/cities.ts";
import { SEARCHABLE_MS, type StoredMenu, storedMenuSchema } from "../menus/model.ts";
import type { OfferHolder } from "./present-offers.ts";

const heldOffers = storedMenuSchema
  .pick({ kind: true, offers: true, readAt: true, problem: true, restaurant: true })
  .extend({ listing: listingSchema.nullable() });

/**
 * An upload without offers says nothing of them, and neither does a site that was not read. What a
 * site said is kept while it is down, but in time that no longer says what is on.
 */
export function areOffersKnown({
  kind,
  offers,
  problem,
  readAt,
}: Pick<StoredMenu, "kind" | "offers" | "problem" | "readAt">): boolean {
  if (kind === "operator") return offers.length > 0;
  return readAt > Date.now() - SEARCHABLE_MS && (offers.length > 0 || !problem);
}

/** The operator's offers where there are any, and else the site's. */
export function listOfferHolders(sql: SqlStorage): (OfferHolder & { listing: Listing })[] {
  const rows = sql.exec<{ json: string }>(
    `SELECT json_set(json_remove(json, '$.sections', '$.texts'), '$.listing', json(listing)) AS json
     FROM menus LEFT JOIN holders USING (restaurant_id)
     WHERE kind = 'operator' OR json ->> 'readAt' > ? ORDER BY restaurant_id, kind`,
    Date.now() - SEARCHABLE_MS,
  );
  const holders = new Map<number, OfferHolder & { listing: Listing }>();
  for (const { json } of rows) {
    const held = heldOffers.parse(JSON.parse(json));
    // Earlier releases stored a restaurant's listing only if it had dishes, and never its time zone.
    const listing = held.restaurant ?? held.listing;
    if (!listing || holders.has(listing.id) || !areOffersKnown(held)) continue;
    const timeZone = held.restaurant?.timeZone ?? findListingCity(listing)?.timeZone;
    const { offers, readAt } = held;
    holders.set(listing.id, {
      id: String(listing.id),
      name: listing.name,
      timeZone,
      offers,
      readAt,
      listing,
    });
  }
  return [...holders.values()];
}
