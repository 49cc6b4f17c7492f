import { checkAvailabilityTool } from "./check-availability.ts";
import { compareAvailabilityTool } from "./compare-availability.ts";
import { getRestaurantTool } from "./get-restaurant.ts";
import { searchRestaurantsTool } from "./search-restaurants.ts";
import type { Tool } from "./tool.ts";

export const TOOLS: Tool[] = [
  checkAvailabilityTool,
  compareAvailabilityTool,
  searchRestaurantsTool,
  getRestaurantTool,
];
