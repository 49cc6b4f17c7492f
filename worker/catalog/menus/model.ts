import * as z from "zod";
import { menuMethod, menuText, section } from "../../contract/menu.ts";
import { openingHours, restaurantOffer } from "../../contract/restaurant.ts";
import { listingSchema } from "../../model/restaurant.ts";

export const MAX_DISHES = 1000;
export const MAX_NAME = 120;
export const MAX_DESCRIPTION = 300;
export const MAX_PRICE_TEXT = 160;

/** What a site said is too old to search once nobody has asked about it for this long. */
export const SEARCHABLE_MS = 30 * 86_400_000;

const heldOffer = restaurantOffer.extend({
  /** The restaurant's own word for it, such as "happy-hour". */
  type: z.string().optional(),
  /** In ISO 8601, where a time of day was given. Each replaces the date beside it. */
  starts_at: z.string().optional(),
  ends_at: z.string().optional(),
});
export type HeldOffer = z.infer<typeof heldOffer>;

/** What a site or an operator says of a restaurant. */
export const menuContent = z.object({
  sections: z.array(section),
  hours: z.array(openingHours),
  offers: z.array(heldOffer),
});
export type MenuContent = z.infer<typeof menuContent>;

/** What a Menu Protocol document said of its own standing, and what came of checking it. */
export const approvalSchema = z.object({
  mark: z.enum(["verified", "scraped"]).optional(),
  /** Without `verifiedWith`, the public key that it matched, its signer was unknown. */
  signature: z
    .object({ verifiedWith: z.string().optional(), date: z.string().optional() })
    .optional(),
});
export type Approval = z.infer<typeof approvalSchema>;
export type UploadedMenu = MenuContent & { approval?: Approval };

export const storedMenuSchema = menuContent.extend({
  kind: z.enum(["operator", "website"]),
  url: z.string().optional(),
  readAt: z.number(),
  /** For searching offers without asking Resy. Earlier releases did not store it. */
  restaurant: listingSchema.extend({ timeZone: z.string() }).optional(),
  /** For an upload in Menu Protocol only. */
  approval: approvalSchema.optional(),
  /** For a website's menu only: when to read it again, and why the last read failed. */
  staleAt: z.number().optional(),
  problem: z.object({ isLasting: z.boolean(), message: z.string() }).optional(),
  /** The rest is for a website's menu too, and earlier releases stored none of it. */
  readerVersion: z.number().optional(),
  method: menuMethod.optional(),
  texts: z.array(menuText).optional(),
  /** A sentence that names the limit which cut the menu. */
  cutBy: z.string().optional(),
  /** Scans, pictures and files over a limit. */
  unreadLinks: z.array(z.string()).optional(),
});
export type StoredMenu = z.infer<typeof storedMenuSchema>;

/** Whether there is anything to show, as dishes or as text. */
export function hasMenu({ sections, texts = [] }: Pick<StoredMenu, "sections" | "texts">): boolean {
  return sections.length + texts.length > 0;
}

export function isPartial({ problem, cutBy, unreadLinks }: StoredMenu): boolean {
  return (problem ?? cutBy ?? unreadLinks) !== undefined;
}

/**
 * A mistake in a menu document. Those on a website are skipped, and those in an upload are reported
 * to the operator.
 */
export interface MenuProblem {
  path: string;
  message: string;
  /** Something was left out or assumed, but the rest can be trusted. */
  isWarning?: true;
}
