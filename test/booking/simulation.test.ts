/** 500 seeded bookings under faults, judged against the sandbox's own ledger. */
import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { expect, it } from "vitest";
import { newToolContext } from "../../worker/tools/context.ts";
import { makeReservationTool } from "../../worker/tools/make-reservation.ts";
import { prepareReservationTool } from "../../worker/tools/prepare-reservation.ts";
import { reservationConfirmationTool } from "../../worker/tools/reservation-confirmation.ts";
import { faultResponse } from "../sandbox/faults.ts";
import { openAccount } from "../support/browser.ts";
import { crashDiner, DEMO_ID, letTimePass } from "../support/diner.ts";
import { day, ORIGIN, useWorld, world } from "../support/world.ts";

useWorld();

const BATCHES = 10;
const BOOKINGS_A_BATCH = 50;

/** What happens at the nth request that the booking makes: 0 the list, 1 details, 2 book, then the rest. */
const mishap = fc.record({
  step: fc.constantFrom(0, 1, 2, 2, 2, 3, 4),
  reply: fc.constantFrom("crash", "crash", 500, "reset", "truncated", "block_page", 429),
  /** Whether Resy acted on the request first. */
  acted: fc.boolean(),
});
const scenario = fc.record({
  mishaps: fc.array(mishap, { maxLength: 2 }),
  repeats: fc.integer({ min: 1, max: 3 }),
  twoQuotes: fc.boolean(),
  deposit: fc.constantFrom(0, 10),
  rise: fc.constantFrom(0, 0, 0, 0, 5),
  accepts: fc.constantFrom(true, true, true, false),
  listLagMs: fc.constantFrom(0, 0, 100_000),
});

const outcomes = new Set();

const call = async (tool, args) =>
  (await tool.call(args, newToolContext(env, { publicUrl: ORIGIN, dinerId: DEMO_ID }, {}))).result;

function misbehave(mishaps) {
  let step = 0;
  world.intercept = async (request) => {
    const index = step++;
    const due = mishaps.find((one) => one.step === index);
    if (!due) return undefined;
    if (due.reply === "crash") {
      // Either way the request reaches Resy, but the object dies before or after that.
      if (!due.acted) await crashDiner();
      const response = await world.resy.app.fetch(request);
      if (due.acted) await crashDiner();
      return response;
    }
    // A 429 or a block page is an answer from the door, so nothing lies behind it.
    if (due.acted && due.reply !== 429 && due.reply !== "block_page")
      await world.resy.app.fetch(request);
    return faultResponse(due);
  };
}

async function play({ mishaps, repeats, twoQuotes, deposit, rise, accepts, listLagMs }, date) {
  const { bookings } = world.resy.state;
  const before = bookings.length;
  const charge = (amount) =>
    world.resy.set({
      restaurants: { 103: { rooms: [{ label: "Dining Room", deposit: amount }] } },
    });
  // Resy's own guard is off, so that only ours stands between a repeat and a second table.
  world.resy.set({ listLagMs, refusesSecondTable: false });
  charge(deposit);
  const prepare = () =>
    call(prepareReservationTool, { restaurant_id: "103", date, party_size: 2, time: "19:00" });
  const quotes = twoQuotes ? [await prepare(), await prepare()] : [await prepare()];
  charge(deposit + rise);

  misbehave(mishaps);
  const round = () =>
    Promise.all(
      quotes.flatMap(({ quote_id }) =>
        Array.from({ length: repeats }, () =>
          call(makeReservationTool, { quote_id, accept_fees: accepts, note: "Thanks" }),
        ),
      ),
    );
  const first = await round();
  const madeAtFirst = bookings.length - before;
  const second = await round();
  world.intercept = undefined;
  await letTimePass(20 * 60);
  const endings = await Promise.all(
    quotes.map(({ quote_id }) => call(reservationConfirmationTool, { quote_id })),
  );
  const made = bookings.slice(before);
  return { quotes, first, second, endings, made, madeAtFirst };
}

it.each(Array.from({ length: BATCHES }, (_, batch) => batch))(
  "books at most once and tells the truth, batch %i",
  { timeout: 180_000 },
  async (batch) => {
    await openAccount();
    for (const [index, plan] of fc
      .sample(scenario, { seed: 7000 + batch, numRuns: BOOKINGS_A_BATCH })
      .entries()) {
      const { quotes, first, second, endings, made, madeAtFirst } = await play(
        plan,
        day(index + 2),
      );
      const context = JSON.stringify({ plan, first, second, endings });
      expect(
        quotes.every((quote) => quote.status === "quoted"),
        context,
      ).toBe(true);

      expect(made.length, `double booking: ${context}`).toBeLessThanOrEqual(1);
      for (const result of [...first, ...second, ...endings].filter((one) => one.reservation_id)) {
        expect([result.reservation_id], `false confirmation: ${context}`).toEqual(
          made.map(({ id }) => String(id)),
        );
      }
      // If a table was made, some answer in that round must have claimed it or left it open.
      const admits = (results) =>
        results.some((result) => result.status === "confirmed" || result.status === "pending");
      expect(madeAtFirst === 0 || admits(first), `false failure: ${context}`).toBe(true);
      expect(made.length === 0 || admits(second), `false failure: ${context}`).toBe(true);
      expect(
        endings.filter((result) => result.status === "confirmed").length,
        `wrong ending: ${context}`,
      ).toBe(made.length);
      expect(
        endings.some((result) => result.status === "pending"),
        `never settled: ${context}`,
      ).toBe(false);
      expect(made[0]?.charged ?? 0, `unaccepted fee: ${context}`).toBeLessThanOrEqual(
        plan.accepts ? plan.deposit * 2 : 0,
      );
      for (const result of first) outcomes.add(result.reason ?? result.status);
      // A short list keeps the run quick.
      world.resy.state.bookings.forEach((booking) => (booking.isCancelled = true));
    }
  },
);

it("met every kind of ending on the way", () => {
  expect([...outcomes]).toEqual(
    expect.arrayContaining([
      "confirmed",
      "already_booked",
      "outcome_unknown",
      "upstream_unavailable",
      "terms_changed",
      "fees_not_accepted",
    ]),
  );
});
