/** Every view and outcome: how a user reaches it, and words that it must show. */
import { TRUST_NOTICES } from "../../../worker/catalog/menus/trust.ts";

function example(title: string, shows: (string | RegExp)[], then = async (_ui) => {}) {
  return {
    shows,
    async reach(ui) {
      await ui.press(title);
      await ui.settle();
      await then(ui);
    },
  };
}

/** Answers the playground's tool calls with the Worker's own reply, changed. */
export function editReplies(ui, edit: (result, params) => unknown) {
  return ui.page.route("**/mcp", async (route) => {
    const { method, params } = route.request().postDataJSON() ?? {};
    if (method !== "tools/call") return route.fallback();
    const response = await route.fetch();
    const json = await response.json();
    await edit(json.result, params);
    return route.fulfill({ response, json }).catch(() => undefined);
  });
}

/** A real fault would pause the gateway for every later scene, so these edit the reply. */
function failure(reason: string, shows: string[]) {
  return {
    shows,
    async reach(ui) {
      await editReplies(ui, ({ structuredContent: result, _meta }) => {
        const days = [{ ...result.days[0], status: "unchecked", slot_count: 0 }];
        Object.assign(result, { success: false, reason, slots: [], days, retry_after_seconds: 30 });
        delete _meta["tableside/widget"].cards[102].slots;
      });
      await example("A restaurant", []).reach(ui);
    },
  };
}

/** The scenes share a server with its budget lifted, so this edits the reply into what a spent one gives. */
function leftToCalendar(tool: string, args: object, shows: string[]) {
  return {
    shows,
    async reach(ui) {
      await editReplies(ui, ({ structuredContent: result, _meta }) => {
        for (const one of result.results ?? [result]) {
          for (const day of one.days.filter(({ status }) => status === "available"))
            Object.assign(day, {
              status: "unchecked",
              slot_count: 0,
              calendar_status: "available",
            });
          Object.assign(one, {
            success: false,
            reason: "times_not_checked",
            slots: [],
            total_slots: 0,
          });
          delete _meta["tableside/widget"].cards[one.venue.venue_id].slots;
        }
      });
      await ui.call(tool, { ...args, date: "tomorrow", end_date: "in 7 days", party_size: 2 });
      await ui.settle();
    },
  };
}

/** For answers that no sandbox restaurant gives. Each reply's result is changed by `edit`. */
function edited(scene, edit: (result, cards) => unknown) {
  return {
    shows: scene.shows,
    async reach(ui) {
      await editReplies(ui, ({ structuredContent, _meta }) =>
        edit(structuredContent, _meta["tableside/widget"].cards),
      );
      await scene.reach(ui);
    },
  };
}

function called(tool: string, args: object, shows: (string | RegExp)[]) {
  return {
    shows,
    async reach(ui) {
      await ui.call(tool, args);
      await ui.settle();
    },
  };
}

function addUnclassifiedTable(result) {
  const table = { ...result.slots.at(-1), seating_type: "The Nook", slot_token: "rgs://nook" };
  Object.assign(result, { unclassified_seating: ["The Nook"], alternatives: [table] });
}

const TOMORROW = { city: "New York", date: "tomorrow", party_size: 2 };

function menuOf(restaurant: string, shows: string[]) {
  return {
    shows,
    async reach(ui) {
      await called("check_availability", { ...TOMORROW, restaurant }, []).reach(ui);
      await ui.button(/in fullscreen/).click();
      await ui.card.getByText("As of").scrollIntoViewIfNeeded();
    },
  };
}

/** An upload would change the menu for every later scene, so this edits the reply. */
function uploadedMenu(fields: object, shows: string[]) {
  const choices = [
    { name: "Without ricotta", price_change: -2, diets: ["vegan"] },
    { name: "Add anchovies", price_change: 3.5, not_for: ["vegetarian"] },
  ];
  return {
    shows,
    async reach(ui) {
      await editReplies(ui, ({ structuredContent: result, _meta }, { name }) => {
        if (name !== "get_menu") return;
        Object.assign(result, { source: { ...result.source, kind: "operator" }, ...fields });
        const dishes = _meta["tableside/widget"].cards[102].menu.flatMap((one) => one.dishes);
        dishes[2].choices = choices;
      });
      await menuOf("Misi", []).reach(ui);
    },
  };
}

function unanswered(shows: string[], then = async (_ui) => {}) {
  return {
    shows,
    async reach(ui) {
      await editReplies(ui, () => new Promise(() => {}));
      await ui.press("The Reserve button");
      await ui.card.getByText("Three Moons").waitFor();
      await then(ui);
    },
  };
}

export async function signIn(ui, isStarting = true) {
  if (isStarting) await ui.press("My reservations");
  await ui.page.getByLabel("Email address").fill("demo@example.com");
  await ui.page.getByLabel("Resy password").fill("sandbox-password");
  await ui.page.keyboard.press("Enter");
  await ui.card.getByText("Your reservations").waitFor();
  if (!isStarting) return;
  // The browser logs the 401 that starts sign-in, and the playground comes back with its switches reset.
  ui.errors.splice(0, 1);
  await ui.setSwitches();
}

let daysAhead = 4;

/** The scenes share one diner, so each that takes a table gets a day of its own, of 30 on sale. */
function signedIn(shows: (string | RegExp)[], then: (ui, table) => Promise<unknown>) {
  return {
    shows,
    async reach(ui) {
      await ui.signInOnce(() => signIn(ui));
      await then(ui, {
        restaurant_id: "107",
        date: `in ${then.length > 1 ? daysAhead++ : daysAhead} days`,
        party_size: 2,
        time: "22:00",
        seating: "Table",
      });
      await ui.settle();
    },
  };
}

async function book(ui, table) {
  await ui.call("prepare_reservation", table);
  await ui.button("Accept the fee and book").click();
  await ui.card.getByText("You're booked").waitFor();
}

function bookingFailure(reason: string, status: string, shows: string[]) {
  return signedIn(shows, async (ui, table) => {
    await editReplies(ui, ({ structuredContent }) =>
      Object.assign(structuredContent, { success: false, reason, status }),
    );
    await ui.call("prepare_reservation", table);
  });
}

const lastTime = (ui) => ui.card.locator(".time").last().click();

export const SCENES = {
  restaurant: example("A restaurant", [
    "Misi",
    "Italian · $$$ · Williamsburg",
    "2 guests",
    "Dining Room",
    "Bar",
    "Sandbox data",
  ]),
  selected: example("A restaurant", ["Book on Resy"], (ui) =>
    ui.card.locator(".time").nth(2).click(),
  ),
  fullscreen: example(
    "A restaurant",
    [
      "Charred leeks $16",
      "Allergens unknown",
      "House rules",
      "We hold tables",
      "Handmade pasta",
      /\w+ 20\d\d/,
    ],
    async (ui) => {
      await ui.button(/in fullscreen/).click();
      await ui.card.getByText("House rules").waitFor();
      await lastTime(ui);
    },
  ),
  "menu-text": menuOf("Brasserie Odile", ["the restaurant's own text", "Leeks in vinaigrette 13"]),
  "menu-partial": menuOf("Night Heron", ["Only part of the menu", "Glass 12 / Bottle 44", "vegan"]),
  "menu-signed": uploadedMenu(
    { vouched_by: "trusted_signer", trust_notice: TRUST_NOTICES.trusted_signer },
    [
      "A key that this server trusts",
      "Without ricotta −$2 · makes it vegan",
      "then not vegetarian",
    ],
  ),
  "menu-scraped-and-cut": uploadedMenu(
    { vouched_by: "nobody", trust_notice: TRUST_NOTICES.nobody, truncated: true },
    ["Nobody vouches for this menu", "too long to show whole"],
  ),
  reserve: example("The Reserve button", ["Three Moons", "Full", "10:00 PM"]),
  fees: example("Deposits and fees", ["$95 deposit a guest", "$50 late-cancel fee"]),
  midnight: example("After midnight", ["2:30 AM", "after midnight"]),
  zone: example("Another time zone", ["£10 deposit", "Times are in United Kingdom Time"]),
  search: example("Search with tables", [
    "New York",
    "The Copper Ladle",
    "7:30 PM",
    "No tables listed",
  ]),
  "search-plain": example("Search by cuisine", ["Omakase Hinoki", "See tables on Tock"]),
  "search-list": called("search_restaurants", { list: "top_rated", city: "NYC" }, [
    "Top rated · New York",
    "The Copper Ladle",
  ]),
  "search-empty": called("search_restaurants", { query: "zzzz", city: "NYC" }, [
    "No restaurants found",
    "Widen the search",
  ]),
  "search-tock": called("search_restaurants", { ...TOMORROW, query: "Kinu" }, [
    "Tasting Menu",
    "Booked on Tock",
  ]),
  "search-seating": edited(
    called("search_restaurants", { ...TOMORROW, query: "Copper Ladle", seating: "outside" }, [
      "read as outdoor seating",
      "Patio",
      "“The Nook” may or may not be",
    ]),
    ({ restaurants }) => addUnclassifiedTable(restaurants[0]),
  ),
  "compare-events": example("Compare events and Tock", [
    "Tock",
    "Only an event",
    "Winemaker's Dinner",
    "Nearest days with tables",
  ]),
  "compare-tock": called("compare_availability", { ...TOMORROW, restaurants: ["Kinu", "Misi"] }, [
    /\d+ times? on Tock/,
    "Tasting Menu",
  ]),
  "compare-seating": edited(
    called(
      "compare_availability",
      { ...TOMORROW, restaurants: ["The Copper Ladle", "Misi"], seating: "outside" },
      ["read as outdoor seating", "The Nook 10:00 PM", "Only other tables"],
    ),
    ({ results }) => addUnclassifiedTable(results[0]),
  ),
  "open-days-events": example("Open days, events and Tock", [
    "Only an event",
    "Nearest days with tables",
    "Show all 3 events",
    "Tasting Menu",
  ]),
  "compare-times": example("Compare times", ["3 restaurants", "Sold out", "10:00 PM"]),
  "compare-days": example("Compare days", ["Three Moons", "Closed", "Full"]),
  "open-days": example("Open days", ["Misi", /\d+ open days/, "On sale until", "Dining Room"]),
  "open-days-several": example(
    "Open days at several",
    ["Three Moons 3 open days", "Sold out", "Pellegrino's - Uptown", "Dining Room"],
    (ui) => ui.card.locator(".day").nth(1).click(),
  ),
  "calendar-only": leftToCalendar("check_availability", { restaurant_id: "106" }, [
    "Times not checked yet",
    "Show times for",
  ]),
  "compare-calendar-only": leftToCalendar(
    "compare_availability",
    { restaurant_ids: ["106", "105"] },
    ["2 open days by the calendar", "Open", "Full"],
  ),
  "sold-out": example("Sold out", ["Sold out", "Takes walk-ins", "Watch for a table"]),
  "nearest-days": example("Nearest open days", ["Sold out", "Nearest days with tables"]),
  "walk-ins": edited(example("Closed", ["Walk-ins only", "Takes walk-ins"]), ({ days }) =>
    Object.assign(days[0], { walk_ins: true }),
  ),
  event: example("Only an event", [
    "Only an event",
    "Winemaker's Dinner",
    "7:00 PM",
    "$145 – $195",
    "Tickets",
    "Nearest days with tables",
  ]),
  "event-sold-out": edited(
    example("Only an event", ["Sold out · Price not stated", "Details"]),
    ({ events }) =>
      Object.assign(events[0], { sold_out: true, price_min: undefined, price_max: undefined }),
  ),
  "event-unloaded": edited(
    example("Only an event", ["Details could not be loaded", "See on Resy"]),
    (result) => delete result.events,
  ),
  seating: edited(
    example("Outside", [
      "“outside” read as outdoor seating",
      /Patio.*“The Nook” may or may not be.*The Nook 10:00 PM/,
    ]),
    addUnclassifiedTable,
  ),
  closed: example("Closed", ["It takes no reservations", "Nearest days with tables"]),
  "not-released": example("Not released yet", [
    "Not released yet",
    "at 9:00 AM",
    "Watch for a table",
  ]),
  "no-match": example("No matching table", ["No table matches", "5:00 PM", "Show all times"]),
  ambiguous: example("Which branch?", ["Pellegrino's - Uptown", "Pellegrino's - Downtown"]),
  "not-found": example("Not found", ["Could not find “Misirella”", "Misirello"]),
  "too-large": example("Party too large", ["Up to 6 guests", "Try 6 guests", "Call"]),
  "too-small": example("Party too small", ["Parties of 4 or more", "Try 4 guests"]),
  "card-holders": example("Card holders only", ["For card holders only", "Sign in on Resy"]),
  members: example("Members only", ["Resy would not show these tables"]),
  tock: example("Booked on Tock", ["Kinu", "Tasting Menu", "2 guests", "See tables on Tock"]),
  "tock-empty": example("Nothing listed on Tock", [
    "No times listed",
    "Watch for a table",
    "See tables on Tock",
  ]),
  "tock-no-match": called(
    "check_availability",
    { ...TOMORROW, restaurant: "Kinu", meal: "lunch" },
    ["No listed time matches", "Tasting Menu", "Clear filters"],
  ),
  invalid: example("A bad date", ["month/day or day/month", "Fix it in the chat"]),
  unavailable: failure("upstream_unavailable", [
    "Could not check",
    "There may still be tables",
    "Try again",
  ]),
  "rate-limited": failure("rate_limited", ["Could not check", "Too many requests", "30 seconds"]),
  quote: signedIn(["Not booked yet", "Due now $190", "Refundable until", "Ending in 4242"], (ui) =>
    ui.press("Review a deposit"),
  ),
  "whole-terms": signedIn(
    ["$140 plus any tax ($35 × 4 guests)", "By booking you agree", "ours for two hours"],
    (ui, table) =>
      ui.call("prepare_reservation", {
        ...table,
        restaurant_id: "127",
        party_size: 4,
        seating: "",
      }),
  ),
  "disputed-terms": signedIn(
    ["Up to $190", "figures disagree", "House rules", "Use the card ending in 1881"],
    async (ui, table) => {
      await editReplies(ui, ({ structuredContent: { terms } }) =>
        Object.assign(terms, {
          due_now_disputed: true,
          cautions: [
            "Resy's figures disagree: its list of tables gives a deposit of 95 USD a guest, and its booking terms give none for the party. The higher is shown.",
          ],
          other_cards: ["1881"],
        }),
      );
      await ui.call("prepare_reservation", { ...table, seating: "Chef's Counter" });
    },
  ),
  confirmed: signedIn(
    ["You're booked", "Fee applies after", "Add to calendar", "Directions"],
    book,
  ),
  reservations: signedIn(
    ["Your reservations", "Omakase Hinoki", "Yes, cancel it"],
    async (ui, table) => {
      await book(ui, table);
      await ui.press("My reservations");
      await ui.button("Cancel Omakase Hinoki").first().click();
    },
  ),
  watching: signedIn(["Watching.", "Set up alerts"], async (ui) => {
    await ui.press("Sold out");
    await ui.button("Watch for a table").click();
  }),
  watches: signedIn(
    ["Your watches", "Cancelled", "Watching · last checked", "on sale", "No alerts are set up"],
    async (ui) => {
      for (const title of ["Sold out", "Not released yet"]) {
        await ui.press(title);
        await ui.button("Watch for a table").click();
        await ui.card.getByText("Watching.").waitFor();
      }
      await ui.press("My watches");
      await ui.card.locator("li:not(:has-text('on sale'))").getByRole("button").first().click();
    },
  ),
  "watches-several": signedIn(
    [
      "Juniper & Ash, Misi (for 2), Kinu",
      "2 or 8 guests",
      "goes on until you book",
      "Book on Tock",
    ],
    async (ui) => {
      const start = async (args) => {
        await ui.call("watch_table", { date: "in 3 days", keep_watching: true, ...args });
        await ui.page.getByText("watch_id: w_").first().waitFor();
      };
      const restaurants = ["Juniper & Ash", "Misi", "Kinu"];
      await start({ restaurants, city: "New York", party_sizes: [2, 8] });
      await start({ restaurant: "Kinu", city: "New York", party_size: 2 });
      await ui.press("My watches");
    },
  ),
  "confirmed-watches": signedIn(
    ["Your watch has ended", "You are still watching", /guests · \w{3}, \w{3} \d/, "My watches"],
    async (ui, table) => {
      for (const restaurant_id of [table.restaurant_id, "104"]) {
        await ui.call("watch_table", { ...table, restaurant_id, seating: "", keep_watching: true });
        await ui.page.getByText("watch_id: w_").first().waitFor();
      }
      await book(ui, table);
    },
  ),
  saved: signedIn(["Your Hit List", "5 restaurants", "Casa Marea", "Booked on Tock"], (ui) =>
    ui.press("My saved places"),
  ),
  "saved-tables": signedIn(["Your Hit List", "Sold out", "1 saved outside New York"], (ui) =>
    ui.call("list_saved_restaurants", { city: "New York", date: "tomorrow", party_size: 2 }),
  ),
  "saved-which-list": signedIn(["Which list?", "Date night", "Date ideas in LA"], (ui) =>
    ui.call("list_saved_restaurants", { list: "date" }),
  ),
  "save-button": signedIn(["On your Hit List", "Remove"], async (ui) => {
    await ui.press("A restaurant");
    await ui.button("Save to Hit List").click();
    await ui.button("Remove from Hit List").waitFor();
  }),
  "other-times": signedIn(["That table is not available", "5:00 PM"], (ui, table) =>
    ui.call("prepare_reservation", { ...table, restaurant_id: "110", seating: "" }),
  ),
  "terms-changed": bookingFailure("terms_changed", "quoted", ["The terms have changed"]),
  "outcome-unknown": bookingFailure("outcome_unknown", "pending", ["Not sure yet", "Check again"]),
  "needs-card": bookingFailure("payment_method_required", "not_booked", [
    "Resy needs a card",
    "Open Resy",
  ]),
  loading: unanswered(["Three Moons", "106 Orchard Row, New York, NY"]),
  cancelled: unanswered(["Cancelled", "Ask again"], (ui) => ui.press("Cancel call")),
};
