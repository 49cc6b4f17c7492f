import type { Call } from "../page.tsx";

export interface Example extends Call {
  title: string;
}

const friday = { date: "Friday", party_size: 2 };

function check(title: string, restaurant: string, rest: object = {}): Example {
  return {
    title,
    tool: "check_availability",
    args: { restaurant, city: "New York", ...friday, ...rest },
  };
}

/** These work against the real Resy too. */
export const EXAMPLES: Example[] = [
  check("A restaurant", "Misi"),
  {
    title: "Open days",
    tool: "find_open_days",
    args: {
      restaurants: ["Misi"],
      city: "New York",
      weekdays: ["Friday", "Saturday"],
      party_size: 2,
    },
  },
  {
    title: "Search with tables",
    tool: "search_restaurants",
    args: { city: "New York", ...friday, time: "7:30 pm" },
  },
  {
    title: "Search by cuisine",
    tool: "search_restaurants",
    args: { city: "New York", cuisine: "Japanese" },
  },
  { title: "My reservations", tool: "list_reservations", args: {} },
  { title: "My saved places", tool: "list_saved_restaurants", args: {} },
  { title: "Saved places with tables", tool: "list_saved_restaurants", args: friday },
  { title: "My watches", tool: "list_watches", args: {} },
];

export const SANDBOX_EXAMPLES: Example[] = [
  {
    title: "The Reserve button",
    tool: "restaurant_reservation",
    args: {
      restaurant_id: "106",
      restaurant_name: "Three Moons",
      restaurant_address: { address: "106 Orchard Row", city: "New York", state: "NY" },
    },
  },
  {
    title: "Compare times",
    tool: "compare_availability",
    args: { restaurants: ["Misi", "Omakase Hinoki", "Juniper & Ash"], city: "New York", ...friday },
  },
  {
    title: "Compare days",
    tool: "compare_availability",
    args: {
      restaurant_ids: ["106", "105", "104"],
      date: "tomorrow",
      end_date: "in 7 days",
      party_size: 2,
    },
  },
  {
    title: "Open days at several",
    tool: "find_open_days",
    args: {
      restaurants: ["Three Moons", "Café Lumière", "Juniper & Ash", "Pellegrino's"],
      city: "New York",
      end_date: "in 13 days",
      party_size: 2,
    },
  },
  check("Deposits and fees", "Omakase Hinoki"),
  {
    title: "Review a deposit",
    tool: "prepare_reservation",
    args: {
      restaurant_id: "107",
      date: "in 3 days",
      party_size: 2,
      time: "22:00",
      seating: "Chef's Counter",
    },
  },
  check("After midnight", "Night Heron"),
  check("Another time zone", "Wren & Barrow", { city: "London" }),
  check("Sold out", "Juniper & Ash"),
  check("Closed", "Café Lumière", { date: "Monday" }),
  check("Not released yet", "Juniper & Ash", { date: "in 20 days" }),
  check("No matching table", "Early Bird Diner", { date: "tomorrow", earliest: "7 pm" }),
  check("Which branch?", "Pellegrino's"),
  check("Not found", "Misirella"),
  check("Party too large", "Misi", { party_size: 9 }),
  check("Party too small", "The Long Table"),
  check("Card holders only", "The Vault Room", { date: "tomorrow" }),
  check("Members only", "Marlow Club"),
  check("Booked on Tock", "Kinu", { date: "tomorrow" }),
  check("Nothing listed on Tock", "Kinu", { date: "in 45 days" }),
  check("Nearest open days", "Three Moons", { date: "in 3 days" }),
  check("Sold out on weekends", "Juniper & Ash", {
    date: "tomorrow",
    end_date: "in 13 days",
    weekdays: ["Friday", "Saturday"],
  }),
  check("Only an event", "Cellar Nine", { date: "Sunday" }),
  check("Outside", "The Copper Ladle", { date: "tomorrow", seating: "outside" }),
  {
    title: "Compare events and Tock",
    tool: "compare_availability",
    args: {
      restaurants: ["Kinu", "The Copper Ladle", "Cellar Nine"],
      city: "New York",
      date: "Sunday",
      party_size: 2,
    },
  },
  {
    title: "Open days, events and Tock",
    tool: "find_open_days",
    args: {
      restaurants: ["Cellar Nine", "Kinu"],
      city: "New York",
      date: "tomorrow",
      end_date: "in 21 days",
      weekdays: ["Sunday"],
      party_size: 2,
    },
  },
  check("A bad date", "Misi", { date: "03/04" }),
  // The playground offers these only with `npm start -- --nostr`, which lists their tools.
  { title: "Search Nostr", tool: "search_nostr_restaurants", args: { city: "Duluth" } },
  {
    title: "Request a table",
    tool: "request_table",
    args: {
      restaurant_id: "nostr:npub1nzwqkakt2cuhrlwfhme3asrvx4s0xfyadm57tkpu2a39t9hqtahs7fsn89",
      date: "tomorrow",
      time: "7 pm",
      party_size: 2,
      name: "Ada Quill",
      email: "ada@example.com",
    },
  },
  { title: "My table requests", tool: "list_table_requests", args: {} },
];
