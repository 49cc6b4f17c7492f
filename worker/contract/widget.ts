/** What only the widget needs. It travels in a result's `_meta`, which models do not read. */

import type { Day, RestrictedSlot, Slot } from "./availability.ts";
import type { MenuText, Section } from "./menu.ts";
import type { RestaurantDetails } from "./restaurant.ts";

export interface CalendarData {
  party_size: number;
  /** A day that is absent is unknown. */
  days: Record<string, Day["status"]>;
  last_released_day: string | null;
}

export interface CardData {
  details: RestaurantDetails;
  /** Today's date in the restaurant's time zone. */
  today?: string;
  /** More tables than the result has room for. For a range of days, those of the first open day. */
  slots?: Slot[];
  /** The same for a restaurant that is booked on Tock. */
  tock_slots?: RestrictedSlot[];
  calendar?: CalendarData;
  /** The whole menu, since the result holds only one page. */
  menu?: Section[];
  /** The same for the part of a menu that is only text. */
  menu_texts?: MenuText[];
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
