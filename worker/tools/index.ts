import { checkAvailabilityTool } from "./check-availability.ts";
import { compareAvailabilityTool } from "./compare-availability.ts";
import { getRestaurantTool } from "./get-restaurant.ts";
import { refreshAvailabilityTool } from "./refresh-availability.ts";
import { restaurantReservationTool } from "./restaurant-reservation.ts";
import { searchRestaurantsTool } from "./search-restaurants.ts";
import type { Tool } from "./tool.ts";

export const TOOLS: Tool[] = [
  checkAvailabilityTool,
  compareAvailabilityTool,
  searchRestaurantsTool,
  getRestaurantTool,
  restaurantReservationTool,
  refreshAvailabilityTool,
];
