/** What the run asks. Between them, the questions reach every read tool, endpoint and verdict. */
import { day, FRIDAY } from "../support/world.ts";

export interface Question {
  title: string;
  /** A tool, or a route with no tool. */
  target: string;
  args?: object;
  /** Asked before the fault begins. */
  given?: [tool: string, args: object];
  /** Arguments whose answer is also true, for a tool that may fall back on another day. */
  orElse?: object;
  /** Starts with no api_key, so that Resy's site is needed too. */
  isKeyless?: boolean;
  /** Sandbox faults that never end, to reach a fallback. */
  throughout?: object[];
}

const friday = { date: FRIDAY, party_size: 2 };
const named = (restaurant, city = "New York") => ({ restaurant, city });
const link = (slug) => ({ restaurant: `https://resy.com/cities/new-york-ny/venues/${slug}` });
const CHECK = "check_availability";

// biome-ignore format: one question a line
export const QUESTIONS: Question[] = [
  { title: "a day by name", target: CHECK, args: { ...named("Misi"), ...friday } },
  { title: "a day by id, with no key yet", target: CHECK, args: { restaurant_id: 102, ...friday }, isKeyless: true },
  { title: "a day served from search", target: CHECK, args: { restaurant_id: 102, ...friday }, throughout: [{ match: ["/4/find"], reply: 500 }] },
  { title: "a sold-out day", target: CHECK, args: { restaurant_id: 104, ...friday } },
  { title: "a window by name", target: CHECK, args: { ...named("Three Moons"), ...friday, end_date: day(9) } },
  { title: "a window by id, across the horizon", target: CHECK, args: { restaurant_id: 104, party_size: 2, date: day(13), end_date: day(16) } },
  { title: "a Tock listing by link", target: CHECK, args: { ...link("kinu"), ...friday } },
  { title: "a Tock listing by id", target: CHECK, args: { restaurant_id: 115, ...friday }, given: ["get_restaurant", named("Kinu")] },
  { title: "an open and a closed restaurant", target: "compare_availability", args: { restaurants: ["Café Lumière"], restaurant_ids: ["102"], city: "NYC", party_size: 2, date: "Monday" } },
  { title: "a fortnight at two restaurants", target: "find_open_days", args: { restaurant_ids: ["106", "104"], party_size: 2, end_date: day(13) } },
  { title: "tables in a small city", target: "search_restaurants", args: { city: "Hoboken", ...friday } },
  { title: "details by name", target: "get_restaurant", args: named("Misi") },
  { title: "a menu", target: "get_menu", args: { restaurant_id: 102 } },
  { title: "dishes at one restaurant", target: "search_dishes", args: { query: "mushroom", restaurant_id: 102 } },
  { title: "dishes in a city", target: "search_dishes", args: { query: "mushroom", city: "NYC" }, given: ["get_menu", { restaurant_id: 102 }] },
  { title: "a day", target: "refresh_availability", args: { restaurant_id: 102, ...friday } },
  { title: "the next open day", target: "restaurant_reservation", args: { restaurant_id: "102" }, orElse: { restaurant_id: "102", date: "today" } },
  { title: "details", target: "/v1/restaurants/102" },
  { title: "a menu", target: "/v1/restaurants/102/menu" },
  { title: "offers at one restaurant", target: "search_offers", args: { restaurant_id: 102 } },
];
