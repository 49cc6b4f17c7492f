import { describe, expect, it } from "vitest";
import { DEMO, NO_CARD } from "../support/browser.ts";
import { GENERATIONS, timesOf } from "../support/clients.ts";
import { beginSignIn, signIn, standing } from "../support/diner.ts";
import {
  day,
  FRIDAY,
  fetchWorker,
  passSeconds,
  RESY,
  rewrite,
  TODAY,
  useWorld,
  world,
} from "../support/world.ts";

useWorld();

const COUNTER = { restaurant_id: 107, time: "22:00", seating: "Chef's Counter" };
const WITH_FEE = { ...COUNTER, seating: "Table" };
const bookCalls = () => world.resy.log.filter(({ path }) => path === "/3/book").length;

describe.each(GENERATIONS)("the %s client", (generation) => {
  it("goes from an anonymous search through sign-in to book, change and cancel", async () => {
    const { call, browser, finish } = await beginSignIn(generation);
    const found = await call("search_restaurants", {
      query: "Copper Ladle",
      city: "NYC",
      date: FRIDAY,
      party_size: 2,
    });
    const { restaurant_id, slots } = found.restaurants[0];
    await browser.submit("password", DEMO);
    await finish();

    const table = { restaurant_id, date: FRIDAY, party_size: 2 };
    const quote = await call("prepare_reservation", { ...table, slot_token: slots[0].slot_token });
    expect(quote).toMatchObject({
      success: true,
      status: "quoted",
      table: { start_iso: slots[0].start_iso },
      terms: { due_now: 0 },
    });
    expect(standing()).toEqual([]);
    const made = await call("make_reservation", {
      quote_id: quote.quote_id,
      note: "A birthday & a nut allergy",
    });
    expect(made).toMatchObject({
      status: "confirmed",
      reservation_id: "500001",
      note_attached: true,
    });
    expect(standing()).toMatchObject([{ note: "A birthday & a nut allergy" }]);

    const change = await call("prepare_reservation", {
      ...table,
      time: "8pm",
      seating: "patio",
      replaces: made.reservation_id,
    });
    const changed = await call("make_reservation", { quote_id: change.quote_id });
    expect(changed.message).toContain("It replaces");
    expect((await call("list_reservations")).reservations).toMatchObject([
      {
        reservation_id: changed.reservation_id,
        start_iso: `${FRIDAY}T20:00:00-05:00`,
        restaurant_name: "The Copper Ladle",
      },
    ]);
    expect((await call("make_reservation", { quote_id: quote.quote_id })).status).toBe("cancelled");

    expect(
      await call("cancel_reservation", { reservation_id: changed.reservation_id }),
    ).toMatchObject({ success: true, status: "cancelled" });
    expect(standing()).toEqual([]);
  });

  it.each([
    [{ action: "accept", content: { accept_fees: true } }, 1],
    [{ action: "accept", content: { accept_fees: false } }, 0],
    [{ action: "decline" }, 0],
  ])("is asked about a deposit by elicitation, and after %j holds %i", async (answer, held) => {
    const questions = [];
    const { prepare, make } = await signIn(DEMO, generation, {
      elicit: ({ params }) => (questions.push(params.message), answer),
    });
    const result = await make(await prepare(COUNTER));
    expect(questions).toEqual([expect.stringContaining("190 USD is due now")]);
    expect([standing().length, result.reason]).toEqual([
      held,
      held ? undefined : "fees_not_accepted",
    ]);
  });
});

describe("a quote", () => {
  it("states the money, the deadlines on the restaurant's clock, and the card, and commits nothing", async () => {
    const { prepare } = await signIn();
    const commits = [];
    world.intercept = async (request) =>
      void (request.url.endsWith("/3/details") && commits.push((await request.json()).commit));
    expect((await prepare(COUNTER)).terms).toMatchObject({
      due_now: 190,
      refund_deadline_iso: "2036-03-06T22:00:00-05:00",
      card_last4: "4242",
      needs_acceptance: true,
    });
    const quote = await prepare(WITH_FEE);
    expect(quote.terms).toMatchObject({
      due_now: 0,
      cancellation_fee: 50,
      cancellation_deadline_iso: "2036-03-06T22:00:00-05:00",
    });
    expect(quote.expires_at).toBe("2036-03-05T15:10:00.000Z");
    expect(quote.text).toMatch(/Not booked yet.*50 USD.*4242.*quote_id: q_.*Policy/s);
    expect(commits).toEqual([0, 0]);
  });

  it("offers 17:00, and quotes nothing, when 19:00 is asked for", async () => {
    const result = await (await signIn()).prepare({ restaurant_id: 110 });
    expect(result).toMatchObject({ success: false, reason: "slot_unavailable" });
    expect([result.quote_id, timesOf(result.alternatives)]).toEqual([undefined, ["17:00"]]);
  });

  it("asks which seating", async () => {
    const result = await (await signIn()).prepare({ seating: null });
    expect([result.reason, result.alternatives.length]).toEqual(["ambiguous_seating", 2]);
  });

  it("does not trust the availability cache", async () => {
    const { call, prepare } = await signIn();
    await call("check_availability", { restaurant_id: 103, date: FRIDAY, party_size: 2 });
    world.resy.set({ restaurants: { 103: { openDays: [] } } });
    expect((await prepare()).reason).toBe("slot_unavailable");
  });

  it.each([{ party_size: 4 }, { time: "20:00" }, { restaurant_id: 102 }])(
    "refuses a token that %j contradicts",
    async (args) => {
      const slot_token = `rgs://resy/103/103001/2/${FRIDAY}/${FRIDAY}/19:00:00/2/Dining Room`;
      expect(await (await signIn()).prepare({ slot_token, ...args })).toMatchObject({
        reason: "invalid_request",
        field: "slot_token",
      });
    },
  );

  it.each([
    ["a CAPTCHA", { restaurant_id: 120 }, "CAPTCHA"],
    ["an add-on", { restaurant_id: 119, seating: null }, "add-on"],
    ["card holders", { restaurant_id: 116 }, "card holders"],
  ])("ends at Resy's link for %s", async (_, args, cause) => {
    const result = await (await signIn()).prepare({ time: "22:00", ...args });
    expect(result).toMatchObject({
      reason: "finish_on_resy",
      message: expect.stringContaining(cause),
      booking_url: expect.stringContaining(`${RESY}/cities/`),
    });
    expect(world.takeRequests()).not.toContain("/3/details");
  });

  it("ends at Tock's link for a Tock listing", async () => {
    const { call, prepare } = await signIn();
    await call("search_restaurants", { query: "Kinu" });
    await expect
      .poll(() => prepare({ restaurant_id: 115 }))
      .toMatchObject({ reason: "finish_on_resy", booking_url: `${RESY}/tock/kinu/` });
  });

  it("needs a card only where the table does", async () => {
    const { prepare, book } = await signIn(NO_CARD);
    expect((await prepare(COUNTER)).reason).toBe("payment_method_required");
    expect((await book()).status).toBe("confirmed");
  });

  it.each([403, "block_page"])(
    "stops and links to Resy when details answers %s, and reads go on",
    async (reply) => {
      const { call, prepare } = await signIn();
      world.resy.set({ faults: [{ match: ["details"], reply }] });
      expect(await prepare()).toMatchObject({
        reason: "finish_on_resy",
        message: expect.stringMatching(/blocked.*\/cities\//),
      });
      expect(
        (await call("check_availability", { restaurant_id: 102, date: FRIDAY, party_size: 2 }))
          .success,
      ).toBe(true);
    },
  );

  it("is not made from terms that cannot be read", async () => {
    const { prepare } = await signIn();
    rewrite("/3/details", (body) => delete body.payment.amounts);
    expect(await prepare(COUNTER)).toMatchObject({
      reason: "upstream_unavailable",
      status: "not_booked",
    });
  });
});

describe("booking", () => {
  it("takes no fee without acceptance, and keeps the quote for when it comes", async () => {
    const { prepare, make } = await signIn();
    for (const args of [COUNTER, { ...WITH_FEE, date: day(3) }]) {
      const quote = await prepare(args);
      expect((await make(quote)).reason).toBe("fees_not_accepted");
      expect((await make(quote, { accept_fees: "false" })).reason).toBe("fees_not_accepted");
      expect((await make(quote, { accept_fees: true })).status).toBe("confirmed");
    }
    expect(standing().map((booking) => booking.charged)).toEqual([190, 0]);
  });

  it("refuses an expired or unknown quote", async () => {
    const { prepare, make } = await signIn();
    const quote = await prepare();
    passSeconds(601);
    expect([
      (await make(quote)).reason,
      (await make({ quote_id: "q_none" })).reason,
      bookCalls(),
    ]).toEqual(["quote_expired", "quote_not_found", 0]);
  });

  it("gives a new quote when the terms get worse, and books on better ones", async () => {
    const { prepare, make } = await signIn();
    const charge = (deposit) =>
      world.resy.set({ restaurants: { 103: { rooms: [{ label: "Dining Room", deposit }] } } });
    const quote = await prepare();
    charge(20);
    const worse = await make(quote, { accept_fees: true });
    expect(worse).toMatchObject({
      success: false,
      reason: "terms_changed",
      terms: { due_now: 40, card_last4: "4242" },
    });
    expect([await make(quote, { accept_fees: true }), bookCalls()]).toEqual([worse, 0]);
    charge(15);
    expect(await make(worse, { accept_fees: true })).toMatchObject({
      status: "confirmed",
      terms: { due_now: 30 },
    });
  });

  it("gives the same result for the same quote, at once and a day later", async () => {
    const { prepare, make } = await signIn();
    const quote = await prepare();
    const [first, ...repeats] = await Promise.all([1, 2, 3].map(() => make(quote)));
    passSeconds(86_400);
    expect([...repeats, await make(quote)]).toEqual([first, first, first]);
    expect([first.status, bookCalls()]).toEqual(["confirmed", 1]);
  });

  it.each([0, 60_000])(
    "makes one reservation from two quotes, with the list %i ms behind",
    async (listLagMs) => {
      const { prepare, make } = await signIn();
      world.resy.set({ listLagMs, refusesSecondTable: false });
      const results = await Promise.all(
        [await prepare(), await prepare()].map((quote) => make(quote)),
      );
      expect(results.map((result) => result.reason ?? result.status).toSorted()).toEqual([
        "already_booked",
        "confirmed",
      ]);
      expect(results.map((result) => result.reservation_id)).toEqual(["500001", "500001"]);
      expect(bookCalls()).toBe(1);
    },
  );

  it("says already booked when the diner's own table has left the list", async () => {
    const { prepare, book } = await signIn();
    await book(COUNTER);
    expect(await prepare(COUNTER)).toMatchObject({
      reason: "already_booked",
      reservation_id: "500001",
    });
  });

  it.each(["here", "on Resy"])(
    "books the same slot again after it is cancelled %s",
    async (where) => {
      const { book, call } = await signIn();
      const { reservation_id } = await book();
      if (where === "here") await call("cancel_reservation", { reservation_id });
      else standing()[0].isCancelled = true;
      expect(await book()).toMatchObject({ status: "confirmed", reservation_id: "500002" });
    },
  );

  it("warns of a clash at another restaurant, and never calls it already booked", async () => {
    const { book, prepare, make } = await signIn();
    const early = await prepare({ restaurant_id: 108, time: "22:00" });
    await book({ time: "22:00" });
    expect(await make(early)).toMatchObject({
      reason: "conflicting_reservation",
      conflicts: [{ restaurant_id: "103" }],
    });
    const warned = await prepare({ restaurant_id: 108, time: "22:00" });
    expect(warned).toMatchObject({
      success: true,
      conflicts: [{ restaurant_id: "103" }],
      message: expect.stringContaining("clashes"),
    });
    expect((await make(warned)).status).toBe("confirmed");
  });

  it("passes on Resy's reason for a 412, with the clashing reservation, and does not retry", async () => {
    const { book } = await signIn();
    await book({ time: "12:00" });
    const result = await book();
    expect(result).toMatchObject({
      reason: "conflicting_reservation",
      conflicts: [{ reservation_id: "500001" }],
    });
    expect([result.message, bookCalls(), standing().length]).toEqual([
      expect.stringContaining("You already have"),
      2,
      1,
    ]);
  });

  it.each([
    [402, "Payment Required", "payment_method_required"],
    [403, "This venue cannot take payment methods.", "payment_method_required"],
    [403, "Forbidden", "finish_on_resy"],
    [404, "Not Found", "slot_unavailable"],
    [429, "Slow down", "rate_limited"],
  ])("names a %i from book (%s) as %s, and links to Resy", async (status, message, reason) => {
    const { book } = await signIn();
    world.intercept = (request) =>
      request.url.endsWith("/3/book") ? Response.json({ status, message }, { status }) : undefined;
    expect(await book()).toMatchObject({
      reason,
      status: "not_booked",
      booking_url: expect.stringContaining("the-copper-ladle"),
    });
  });

  it.each([500, { json: { reservations: [{ odd: true }] } }])(
    "books nothing while the list answers %j, and books once it is back",
    async (reply) => {
      const { prepare, make } = await signIn();
      const quote = await prepare();
      world.resy.set({ faults: [{ match: ["user/reservations"], reply }] });
      expect([(await make(quote)).reason, bookCalls()]).toEqual(["upstream_unavailable", 0]);
      world.resy.set({ faults: [] });
      expect((await make(quote)).status).toBe("confirmed");
    },
  );

  it("reports a note that did not attach, and keeps the booking", async () => {
    const { prepare, make } = await signIn();
    world.resy.set({ faults: [{ match: ["special_request"], reply: 500 }] });
    expect(await make(await prepare(), { note: "Window, please" })).toMatchObject({
      status: "confirmed",
      note_attached: false,
    });
  });

  it("leaves the old table when a change fails, and never sends replace", async () => {
    const { book } = await signIn();
    const forms = [];
    world.intercept = async (request) =>
      void (/book|change/.test(request.url) && forms.push(...(await request.formData()).keys()));
    const { reservation_id } = await book();
    world.resy.set({ faults: [{ match: ["/3/change"], reply: 404 }] });
    expect((await book({ time: "20:00", replaces: reservation_id })).message).toContain(
      "the old reservation stands",
    );
    expect(standing()).toMatchObject([{ id: 500_001 }]);
    expect(forms).toContain("resy_token");
    expect(forms).not.toContain("replace");
  });

  it("needs acceptance for what a late change forfeits", async () => {
    const { book, prepare, make } = await signIn();
    const { reservation_id } = await book({ ...COUNTER, date: TODAY });
    world.resy.set({ restaurants: { 107: { rooms: [{ label: "Table" }] } } });
    const quote = await prepare({ ...WITH_FEE, replaces: reservation_id });
    expect([quote.terms.change_cost, (await make(quote)).reason]).toEqual([
      "the 190 USD already paid",
      "fees_not_accepted",
    ]);
  });

  it("offers a calendar entry and directions, with the restaurant's text kept as text", async () => {
    rewrite("/3/venue", (venue) => (venue.name = `Night; Heron, ${"é".repeat(60)}`));
    const { book, call } = await signIn();
    const { reservation, reservation_id } = await book({
      restaurant_id: 109,
      time: "1am",
      seating: null,
    });
    const ics = await (await fetchWorker(reservation.calendar_url)).text();
    expect(ics).toBe(reservation.ics);
    expect(ics).toMatch(/DTSTART:20360308T060000Z\r\n.*SUMMARY:Night\\; Heron\\, é/s);
    expect(Math.max(...ics.split("\r\n").map((line) => new Blob([line]).size))).toBeLessThanOrEqual(
      75,
    );
    expect(new URL(reservation.directions_url).searchParams.get("destination")).toContain(
      "109 Orchard Row",
    );
    expect((await call("reservation_confirmation", { reservation_id })).reservation.start_iso).toBe(
      "2036-03-08T01:00:00-05:00",
    );
    expect((await fetchWorker(`${reservation.calendar_url}x`)).status).toBe(404);
  });
});

describe("held reservations", () => {
  it.each([0, 1])(
    "lists them all where offsets count from %i, without other guests",
    async (firstOffset) => {
      const { book, call } = await signIn();
      world.resy.set({ firstOffset });
      await book();
      const [first] = world.resy.state.bookings;
      world.resy.state.bookings.push(
        ...Array.from({ length: 44 }, (_, index) => ({ ...first, id: index + 1 })),
      );
      const pages = [await call("list_reservations"), await call("list_reservations", { page: 2 })];
      expect(
        new Set(pages.flatMap((page) => page.reservations.map((one) => one.reservation_id))).size,
      ).toBe(45);
      expect(pages).toMatchObject([{ has_more: true, partial: false }, { has_more: false }]);
      expect(JSON.stringify([pages, pages[0].text])).not.toMatch(/guest@example|Another/);

      passSeconds(3 * 86_400);
      expect([
        (await call("list_reservations")).total,
        (await call("list_reservations", { when: "past" })).total,
      ]).toEqual([0, 45]);
    },
  );

  it.each([
    [WITH_FEE, "a fee of 50 USD"],
    [COUNTER, "the 190 USD already paid"],
  ])("states what cancelling %j late costs, and needs acceptance", async (table, cost) => {
    const { book, call } = await signIn();
    const { reservation_id } = await book({ ...table, date: TODAY });
    expect(await call("cancel_reservation", { reservation_id })).toMatchObject({
      reason: "fees_not_accepted",
      message: expect.stringContaining(cost),
    });
    expect(standing()).toHaveLength(1);
    const done = await call("cancel_reservation", { reservation_id, accept_fees: true });
    expect(await call("cancel_reservation", { reservation_id })).toEqual(done);
    expect([done.status, standing()]).toEqual(["cancelled", []]);
  });

  it("asks again when the cost has grown since it was stated", async () => {
    const { book, call } = await signIn();
    const { reservation_id } = await book({ ...WITH_FEE, date: day(1) });
    await call("list_reservations");
    passSeconds(13 * 3600);
    const cancel = (args) =>
      call("cancel_reservation", { reservation_id, accept_fees: true, ...args });
    expect([
      (await cancel()).reason,
      (await cancel({ accepted_cost: "a fee of 5 USD" })).reason,
    ]).toEqual(["fees_not_accepted", "fees_not_accepted"]);
    expect((await cancel()).status).toBe("cancelled");
  });

  it("tells one night's table after midnight from the next night's", async () => {
    const { book } = await signIn();
    const late = { restaurant_id: 109, time: "1am", seating: null };
    expect([
      (await book(late)).status,
      (await book({ ...late, date: day(4) })).status,
      (await book({ ...late, date: day(3) })).status,
    ]).toEqual(Array(3).fill("confirmed"));
  });

  it("keeps a note from a call that stopped at the fees, and gives no deadline that has passed", async () => {
    const { prepare, make } = await signIn();
    const quote = await prepare({ ...COUNTER, date: TODAY });
    expect([quote.terms.refund_deadline_iso, quote.message]).toEqual([
      undefined,
      expect.stringContaining("not refundable"),
    ]);
    await make(quote, { note: "No shellfish" });
    await make(quote, { accept_fees: true });
    expect(standing()).toMatchObject([{ note: "No shellfish" }]);
  });

  it("cancels early without acceptance", async () => {
    const { book, call } = await signIn();
    const { reservation_id } = await book(COUNTER);
    expect((await call("cancel_reservation", { reservation_id })).status).toBe("cancelled");
  });

  it.each([
    [{ reply: 500, after: true }, "cancelled", undefined],
    [{ reply: { json: {} } }, "pending", "outcome_unknown"],
    [{ reply: 419 }, "confirmed", "finish_on_resy"],
  ])("believes the list, not cancel's reply of %j", async (fault, status, reason) => {
    const { book, call } = await signIn();
    const { reservation_id } = await book();
    world.resy.set({ faults: [{ match: ["/3/cancel"], times: 1, ...fault }] });
    const result = await call("cancel_reservation", { reservation_id });
    expect([result.status, result.reason]).toEqual([status, reason]);
    expect((await call("cancel_reservation", { reservation_id })).status).toBe("cancelled");
  });

  it("does not confirm a booking that was cancelled on Resy", async () => {
    const { book, call } = await signIn();
    const { quote_id } = await book();
    standing()[0].isCancelled = true;
    expect((await call("reservation_confirmation", { quote_id })).reason).toBe(
      "reservation_not_found",
    );
  });
});
