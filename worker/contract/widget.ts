/** What only the widget needs. It travels in a result's `_meta`, which models do not read. */

import type { Day, Slot } from "./availability.ts";
import type { Section } from "./menu.ts";
import type { RestaurantDetails } from "./restaurant.ts";

export interface CalendarData {
  party_size: number;
  /** A day that is absent is unknown. */
  days: Record<string, Day["status"]>;
  last_released_day: string | null;
}

export interface CardData {
  details: RestaurantDetails;
  /** At the restaurant. */
  today?: string;
  /** More tables than the result has room for; of a window, those of its first open day. */
  slots?: Slot[];
  calendar?: CalendarData;
  /** The whole menu, where the result holds one page. */
  menu?: Section[];
}

/** Hosts cache the widget, so fields may be added here but never changed or removed. */
export interface WidgetData {
  tool: string;
  /** Absent where the server has no sign-in. */
  account?: "signed_in" | "signed_out";
  /** By restaurant_id. */
  cards: Record<string, CardData>;
}

export interface WidgetMeta {
  "tableside/widget"?: WidgetData;
}
