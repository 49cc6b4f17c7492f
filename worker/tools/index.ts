import type { Config } from "../config.ts";
import { answerTableRequestTool } from "./answer-table-request.ts";
import { cancelReservationTool } from "./cancel-reservation.ts";
import { cancelWatchTool } from "./cancel-watch.ts";
import { checkAvailabilityTool } from "./check-availability.ts";
import { compareAvailabilityTool } from "./compare-availability.ts";
import { findOpenDaysTool } from "./find-open-days.ts";
import { getMenuTool } from "./get-menu.ts";
import { getRestaurantTool } from "./get-restaurant.ts";
import { listReservationsTool } from "./list-reservations.ts";
import { listSavedRestaurantsTool } from "./list-saved-restaurants.ts";
import { listTableRequestsTool } from "./list-table-requests.ts";
import { listWatchesTool } from "./list-watches.ts";
import { makeReservationTool } from "./make-reservation.ts";
import { prepareReservationTool } from "./prepare-reservation.ts";
import { refreshAvailabilityTool } from "./refresh-availability.ts";
import { requestTableTool } from "./request-table.ts";
import { reservationConfirmationTool } from "./reservation-confirmation.ts";
import { restaurantReservationTool } from "./restaurant-reservation.ts";
import { saveRestaurantTool } from "./save-restaurant.ts";
import { searchDishesTool } from "./search-dishes.ts";
import { searchNostrRestaurantsTool } from "./search-nostr-restaurants.ts";
import { searchOffersTool } from "./search-offers.ts";
import { searchRestaurantsTool } from "./search-restaurants.ts";
import type { Tool } from "./tool.ts";
import { watchTableTool } from "./watch-table.ts";

/** These only read and need no widget, so they are served over REST as well. */
export const REST_TOOLS: Tool[] = [
  checkAvailabilityTool,
  compareAvailabilityTool,
  findOpenDaysTool,
  searchRestaurantsTool,
  getRestaurantTool,
  getMenuTool,
  searchDishesTool,
  searchOffersTool,
];

export const TOOLS: Tool[] = [
  ...REST_TOOLS,
  restaurantReservationTool,
  refreshAvailabilityTool,
  prepareReservationTool,
  makeReservationTool,
  reservationConfirmationTool,
  listReservationsTool,
  cancelReservationTool,
  watchTableTool,
  listWatchesTool,
  cancelWatchTool,
  listSavedRestaurantsTool,
  saveRestaurantTool,
];

const NOSTR_TOOLS: Tool[] = [
  searchNostrRestaurantsTool,
  requestTableTool,
  listTableRequestsTool,
  answerTableRequestTool,
];

/** Without sign-in, the tools that need a diner do not exist. Nor do Nostr's without relays. */
export function listTools(config: Config): Tool[] {
  const tools = config.nostrRelays.length > 0 ? [...TOOLS, ...NOSTR_TOOLS] : TOOLS;
  return tools.filter((tool) => config.signIn || !tool.forDiner);
}
