import * as z from "zod";
import { menuMethod, menuText, section } from "../../contract/menu.ts";
import { openingHours, restaurantOffer } from "../../contract/restaurant.ts";

export const MAX_DISHES = 1000;
export const MAX_PRICE_TEXT = 160;

/** What a site or an operator says of a restaurant. */
export const menuContent = z.object({
  sections: z.array(section),
  hours: z.array(openingHours),
  offers: z.array(restaurantOffer),
});
export type MenuContent = z.infer<typeof menuContent>;

export const storedMenuSchema = menuContent.extend({
  kind: z.enum(["operator", "website"]),
  url: z.string().optional(),
  readAt: z.number(),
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
}
