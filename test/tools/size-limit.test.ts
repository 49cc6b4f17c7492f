/** No whole result reaches 140,000 characters, and one that was cut says so and stays true. */
import { describe, expect, it } from "vitest";
import { fitsHostLimit } from "../../worker/support/result-size.ts";
import { fitAnswer } from "../../worker/tools/fit-answer.ts";
import { upload } from "../catalog/support.ts";
import { connect, GENERATIONS, timesOf } from "../support/clients.ts";
import { signIn } from "../support/diner.ts";
import { day, FRIDAY, fetchWorker, rewrite, useWorld, world } from "../support/world.ts";

useWorld();

const IDS = [102, 103, 105, 106, 107, 108, 109, 110];
const friday = { date: FRIDAY, party_size: 2 };

/** Gives the restaurants some hundreds of tables a day. */
function addRooms(ids = IDS, count = 24) {
  const rooms = Array.from({ length: count }, (_, index) => ({
    label: `Room ${index} ${"with a view ".repeat(6)}`.trim(),
    cancellationFee: 25,
  }));
  world.resy.set({ restaurants: Object.fromEntries(ids.map((id) => [id, { rooms }])) });
}

/** Calls a tool, and checks what every cut result must keep to. */
async function callAndExpectCut({ client }, name: string, args: object) {
  const reply = await client.callTool({ name, arguments: args });
  const [result, text] = [reply.structuredContent, reply.content[0].text];
  expect(JSON.stringify(reply).length).toBeLessThan(140_000);
  expect(result).toMatchObject({ success: true, truncated: true, sandbox: true });
  expect(result.message).toContain("Cut to fit");
  expect(text).toMatch(/^\[Sandbox[^]*Cut to fit/);
  return { result, text, cards: reply._meta["tableside/widget"]?.cards };
}

describe.each(GENERATIONS)("the %s client", (generation) => {
  it("gets a wide comparison with fewer tables, and all else as over REST", async () => {
    const window = { date: day(1), end_date: day(7), party_size: 2, limit: 200 };
    const chat = await connect(generation);
    const args = { ...window, restaurant_ids: IDS };
    const { result, text } = await callAndExpectCut(chat, "compare_availability", args);

    const query = new URLSearchParams({ ...window, restaurant_ids: JSON.stringify(IDS) });
    const whole = await (await fetchWorker(`/v1/compare_availability?${query}`)).json();
    expect(JSON.stringify(whole).length).toBeGreaterThan(140_000);
    expect(whole.truncated).toBeUndefined();

    const count = Number(/at most (\d+) tables/.exec(result.message)[1]);
    expect(count).toBeGreaterThan(10);
    expect(result.results).toHaveLength(8);
    for (const [index, { slots, ...rest }] of result.results.entries()) {
      const { slots: _, ...wholeRest } = whole.results[index];
      expect(rest).toEqual(wholeRest);
      expect(slots).toHaveLength(Math.min(count, rest.total_slots));
      if (rest.total_slots > count)
        expect(text).toContain(`${count} of ${rest.total_slots} tables`);
    }
  });
});

it.each(["check_availability", "refresh_availability"])(
  "%s keeps the tables nearest the time, and the card's whole day",
  async (name) => {
    addRooms();
    const args = { restaurant_id: 103, ...friday, time: "19:00", limit: 200 };
    const { result, cards } = await callAndExpectCut(await connect(), name, args);
    expect(result).toMatchObject({ sold_out: false, days: [{ slot_count: result.total_slots }] });
    expect(timesOf(result.slots).filter((time) => time === "19:00")).toHaveLength(24);
    const hoursOf = (slots) => new Set(timesOf(slots).map((time) => time.slice(0, 2)));
    expect(hoursOf(cards[103].slots).size).toBeGreaterThan(hoursOf(result.slots).size);
  },
);

it("cuts a search, and keeps every restaurant's status", async () => {
  addRooms();
  const chat = await connect();
  const args = { city: "NYC", ...friday };
  const { result } = await callAndExpectCut(chat, "search_restaurants", { ...args, limit: 200 });
  const summarise = ({ restaurants }) =>
    restaurants.map((one) => [one.name, one.status, one.total_slots, one.slots.length > 0]);
  expect(summarise(result)).toEqual(summarise(await chat.call("search_restaurants", args)));
});

it.each([
  ["compare_availability", { restaurant_ids: IDS, ...friday }],
  ["find_open_days", { restaurant_ids: IDS, ...friday }],
  ["list_saved_restaurants", friday],
])("%s cuts only the widget's tables at its default limit", async (name, args) => {
  addRooms();
  const { result, cards } = await callAndExpectCut(await signIn(), name, args);
  expect(result.message).toContain("only the widget shows less");
  const open = result.results.filter((one) => one.total_slots > 0);
  expect(open.length).toBeGreaterThan(1);
  for (const { venue } of open) expect(cards[venue.restaurant_id].slots).not.toEqual([]);
});

it("cuts the Reserve button's card", async () => {
  const rooms = Array.from({ length: 24 }, (_, index) => ({
    label: `${index} ${"é ".repeat(95)}`,
  }));
  world.resy.set({ restaurants: { 103: { rooms } } });
  const args = { restaurant_id: "103", ...friday };
  const { cards } = await callAndExpectCut(await connect(), "restaurant_reservation", args);
  expect(cards[103].slots.length).toBeGreaterThan(50);
});

it("cuts the widget's copy of a long menu, and still counts every dish", async () => {
  const hasMenuItem = Array.from({ length: 600 }, (_, index) => ({
    "@type": "MenuItem",
    name: `Dish ${index}`,
    description: "slowly braised ".repeat(19),
  }));
  await upload(103, { "@context": "https://schema.org", "@type": "Menu", hasMenuItem });
  const chat = await connect();
  const { result, cards } = await callAndExpectCut(chat, "get_menu", { restaurant_id: 103 });
  expect(result).toMatchObject({ total_dishes: 600, has_more: true });
  expect(cards[103].menu[0].dishes.length).toBeGreaterThan(200);
});

it("cuts a reservation whose policy runs on, and still confirms it", async () => {
  const diner = await signIn();
  const { reservation_id } = await diner.book();
  rewrite("/3/user/reservations", ({ reservations }) => {
    reservations[0].cancellation_policy = Array.from(
      { length: 400 },
      (_, index) => `Rule ${index}: ${"be on time ".repeat(80)}`,
    );
  });
  const { result, text } = await callAndExpectCut(diner, "reservation_confirmation", {
    reservation_id,
  });
  expect(result).toMatchObject({ status: "confirmed", reservation: { reservation_id } });
  expect(text).toContain("cancellation_policy");
});

it("keeps watches and lists within the limit, whatever Resy calls a restaurant", async () => {
  const { client, book } = await signIn();
  world.resy.set({ restaurants: { 103: { name: "Ladle ".repeat(30_000) } } });
  await book();
  const watch = { restaurant_ids: IDS, ...friday, keep_watching: true };
  for (const [name, args] of [
    ["watch_table", watch],
    ["list_watches", {}],
    ["list_reservations", {}],
    ["list_saved_restaurants", {}],
    ["get_restaurant", { restaurant_id: 103 }],
  ]) {
    const reply = await client.callTool({ name, arguments: args });
    expect([name, reply.structuredContent.success]).toEqual([name, true]);
    expect(JSON.stringify(reply).length).toBeLessThan(140_000);
  }
});

it("leaves a result that fits as it is", async () => {
  const { call } = await connect();
  const result = await call("check_availability", { restaurant_id: 103, ...friday, limit: 200 });
  expect(result.truncated).toBeUndefined();
  expect(result.slots).toHaveLength(result.total_slots);
});

describe("an answer of any other shape", () => {
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const base = { success: true, message: "Found 5000.", total: 5000 };
  function fit(fields: object, rest = {}) {
    const answer = { result: { ...base, ...fields }, text: base.message, ...rest };
    const cut = fitAnswer(answer, fitsHostLimit);
    expect(JSON.stringify(cut).length).toBeLessThan(140_000);
    expect(cut.result).toMatchObject({ success: true, truncated: true });
    for (const words of [cut.text, cut.result.message]) expect(words).toContain("Cut to fit");
    return cut;
  }

  it("loses the end of its longest list first, and whole lines of its text", () => {
    const watches = many(5000, (id) => ({ id, note: "x".repeat(200) }));
    const text = watches.map(({ id, note }) => `- ${id} ${note} end`).join("\n");
    const cut = fit({ watches, days: many(31, String) }, { text });
    expect(cut.result).toMatchObject({ total: 5000, days: { length: 31 } });
    expect(cut.result.watches).toEqual(watches.slice(0, cut.result.watches.length));
    expect(cut.result.message).toContain(`stop after ${cut.result.watches.length}`);
    expect(cut.text).toContain(" end\n…\nCut to fit");
  });

  it("counts a text as it is serialised", () => {
    const cut = fit({ about: '"\u0001'.repeat(20_000) });
    expect(cut.result.about).toMatch(/^.{1999}…$/s);
  });

  it("loses its cards before any of its result", () => {
    const cards = { 1: { details: { description: "x".repeat(200_000) } } };
    const cut = fit({ about: "y".repeat(5000) }, { cards });
    expect([cut.cards, cut.result.about.length]).toEqual([{}, 5000]);
  });

  it("keeps its outcome when nothing else helps", () => {
    const byName = Object.fromEntries(many(20_000, (index) => [`name ${index}`, index]));
    expect(fit({ byName, reason: "closed" }).result).toEqual({
      success: true,
      reason: "closed",
      truncated: true,
      message: expect.stringMatching(/^Found 5000\. .*left out/),
    });
  });
});
