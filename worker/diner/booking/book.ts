/** Turns a quote into a reservation, at most once. The caller must run one booking at a time. */
import type { BookingResult, Occasion } from "../../contract/booking.ts";
import { ResyError } from "../../model/failure.ts";
import type { Reservation, ReservationList } from "../../model/reservation.ts";
import type { BookOutcome } from "../../resy/account.ts";
import { logBug } from "../../support/log.ts";
import { joinParts } from "../../support/text.ts";
import type { BookingContext } from "../context.ts";
import { describeClashes, presentReservations, presentTable } from "../present.ts";
import { listHeldTablesNear } from "../requests/held-tables.ts";
import { type Acceptance, isAccepted } from "../reservations/consent.ts";
import { ignoreExpectedFailure, readReservations } from "../reservations/read.ts";
import { buildPrice, updateListedTerms } from "./build-price.ts";
import { fingerprint, isAtTable, isSameTable, toVisit } from "./clashes.ts";
import { listBlockingBookingsInDoubt, listClashes, listClashesInDoubt } from "./other-tables.ts";
import { presentBooking, presentRefused, reportBooking } from "./outcome.ts";
import { type CardChoice, chooseCard } from "./payment-card.ts";
import { isWorse, needsAcceptance, needsCard } from "./prices.ts";
import { reconcile } from "./reconcile.ts";
import type { Booking, Price } from "./records.ts";
import { checkChange, explainError, explainMissingCard, toInterruption } from "./refusals.ts";
import {
  notBooked,
  outcomeUnknown,
  presentQuote,
  QUOTE_NOT_FOUND,
  quoteExpired,
  warnOfClashInDoubt,
} from "./replies.ts";
import { getExpiryTime } from "./state.ts";
import { describeTerms, presentTerms } from "./terms.ts";

export interface BookRequest extends Omit<Acceptance, "acceptedCost"> {
  quoteId: string;
  note?: string;
  occasion?: Occasion;
}

/** The diner may accept a clash that the quote showed, but a new clash stops the booking. */
async function checkClashes(
  context: BookingContext,
  quote: Booking,
  others: Reservation[],
): Promise<BookingResult | undefined> {
  const shownQuotes = quote.possibleConflicts.map(({ quoteId }) => quoteId);
  const wasShown = (row: Reservation): boolean =>
    quote.conflicts.some((shown) => shown.reservation_id === row.id) ||
    shownQuotes.includes(context.ledger.findByReservation(row.id)?.id ?? "");
  const blocking = listClashes(others, quote).filter(
    (row) => isAtTable(row, quote) || !wasShown(row),
  );
  const warnings = listClashesInDoubt(context, quote)
    .filter(({ id }) => !shownQuotes.includes(id))
    .map((other) => warnOfClashInDoubt(presentTable(other)));
  const onNostr = listHeldTablesNear(context.ledger, quote.slot.startsAt).filter(
    (held) => !quote.conflicts.some((shown) => shown.reservation_id === held.reservation_id),
  );
  if (blocking.length + warnings.length + onNostr.length === 0) return undefined;
  const conflicts = [...(await presentReservations(context, blocking)), ...onNostr];
  const fix = blocking.some((row) => isAtTable(row, quote))
    ? "To change that one, prepare again with replaces."
    : "If the diner wants both, prepare it again.";
  const cause = joinParts(" ", [describeClashes(conflicts), ...warnings, fix]);
  return {
    ...notBooked("conflicting_reservation", cause, quote),
    conflicts,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

async function fetchCard({ connection }: BookingContext, quote: Booking): Promise<CardChoice> {
  const { cards } = await connection.read((account) => account.user());
  return chooseCard(cards, quote.wantedCard, Date.now());
}

function requote(
  { ledger }: BookingContext,
  quote: Booking,
  price: Price,
  cause: "worse_terms" | "card_required",
): Booking {
  const { id: quoteId } = ledger.addQuote({ ...quote, price });
  return ledger.updateBooking(quote, { kind: "requoted", quoteId, cause });
}

/** Records Resy's answer to the booking request, and builds the reply. */
async function finishBooking(
  context: BookingContext,
  quote: Booking,
  outcome: BookOutcome,
  before: ReservationList,
): Promise<BookingResult> {
  const { ledger } = context;
  if (outcome.kind === "booked" || outcome.kind === "unknown") {
    const isBooked = outcome.kind === "booked";
    if (isBooked)
      ledger.updateBooking(quote, { kind: "accepted", reservationId: outcome.reservationId });
    const { booking, list } = await reconcile(context, quote, isBooked ? outcome.token : undefined);
    return presentBooking(context, booking, list);
  }
  if (outcome.kind === "not_sent") {
    const interruption = toInterruption(outcome.failure);
    ledger.updateBooking(quote, { kind: "not_sent", interruption });
    return presentRefused(context, quote, before);
  }
  // Resy can demand a card for a table whose terms show no charge. The diner has not agreed to give
  // one, so they get a new quote that names it.
  const wantsCard = outcome.refusal.kind === "card_required" && !quote.price.card;
  const choice = wantsCard ? await ignoreExpectedFailure(fetchCard(context, quote)) : undefined;
  if (choice?.kind === "chosen")
    return presentBooking(
      context,
      requote(context, quote, { ...quote.price, card: choice.card }, "card_required"),
    );
  ledger.updateBooking(quote, outcome);
  const explanation =
    choice?.kind === "all_expired" ? explainMissingCard(choice, quote) : undefined;
  return presentRefused(context, quote, before, explanation);
}

/** Runs every check, and then sends the one request that books. */
async function attemptBooking(context: BookingContext, quote: Booking): Promise<BookingResult> {
  const { connection, ledger } = context;
  const oldId = quote.replaces?.reservation_id;
  for (const other of listBlockingBookingsInDoubt(context, toVisit(quote), oldId)) {
    const { booking } = await reconcile(context, other);
    if (booking.state.kind === "sent") return presentBooking(context, booking);
  }

  const list = await readReservations(context, "upcoming", [oldId]);
  if (!list.isComplete) {
    throw new ResyError({
      kind: "shape_changed",
      message:
        "Not all of the diner's reservations could be read, so a double booking cannot be ruled out.",
    });
  }
  const upcoming = list.reservations.filter((row) => !row.hasEnded);
  const old = upcoming.find((row) => row.id === oldId);
  const same = upcoming.find(
    (row) => isSameTable(row, quote) && (row !== old || row.seating === quote.slot.seating),
  );
  if (same) {
    const duplicate = ledger.updateBooking(quote, { kind: "duplicate", reservationId: same.id });
    return presentBooking(context, duplicate, list);
  }
  // A reservation keeps its id when it is changed, so the time and party size must match the quote
  // too.
  const { replaces } = quote;
  const isAsQuoted =
    old && replaces?.start_iso.startsWith(old.start) && replaces.party_size === old.partySize;
  if (replaces && !isAsQuoted) {
    const cause =
      "Resy no longer lists the reservation to be changed as it was quoted. list_reservations shows what the diner holds.";
    return notBooked("reservation_not_found", cause, { ...quote, replaces: undefined });
  }
  const others = upcoming.filter((row) => row !== old);
  const obstacle =
    (old && checkChange(context, old, quote)) ?? (await checkClashes(context, quote, others));
  if (obstacle) return obstacle;

  const account = await connection.account();
  const replacing = old?.token ?? undefined;
  const table = { ...quote.slot, partySize: quote.partySize, replacing };
  const details = await account.details(table, "commit");
  const price = buildPrice(context, details, await updateListedTerms(context, quote, details), old);
  const wantsCard = needsCard(price) || details.alwaysNeedsCard;
  // If a quote without charges has a card, Resy asked for it, so the card is kept.
  if (wantsCard || !needsCard(quote.price)) price.card = quote.price.card;
  if (wantsCard && !price.card) {
    const choice = await fetchCard(context, quote);
    if (choice.kind !== "chosen") return explainMissingCard(choice, quote);
    price.card = choice.card;
  }
  if (isWorse(price, quote, Date.now()))
    return presentBooking(context, requote(context, quote, price, "worse_terms"));
  if (!details.bookToken)
    throw new ResyError({ kind: "shape_changed", message: "Resy gave no token to book with." });

  // The runtime holds back outgoing requests until these writes are durable.
  const attempt = {
    sentAt: Date.now(),
    sequence: ledger.nextSequence(),
    before: list.reservations.map(fingerprint),
  };
  ledger.bookings.update(quote.id, { price, wantsAlert: true });
  ledger.updateBooking(quote, { kind: "sent", attempt });
  await context.reschedule();
  const outcome = await account.book(details.bookToken, price.card?.id, replacing);
  const result = await finishBooking(context, { ...quote, price }, outcome, list);
  if (result.status !== "pending")
    ledger.bookings.update(quote.id, { wantsAlert: undefined, alert: undefined });
  return result;
}

export async function makeReservation(
  context: BookingContext,
  { quoteId, note, occasion, ...acceptance }: BookRequest,
): Promise<BookingResult> {
  const { bookings } = context.ledger;
  const stored = bookings.get(quoteId);
  if (!stored) return QUOTE_NOT_FOUND;
  if (stored.state.kind !== "quoted") return reportBooking(context, stored);
  // The note and occasion are stored. If this call stops to ask about fees, the diner may accept
  // them in the widget, which sends neither.
  const requests = {
    note: note ?? stored.requests?.note,
    occasion: occasion ?? stored.requests?.occasion,
  };
  const quote = (note ?? occasion) === undefined ? stored : bookings.put({ ...stored, requests });

  if (Date.now() > getExpiryTime(quote)) return quoteExpired(quote);
  const isDeclined = acceptance.elicitation === "declined";
  if (isDeclined) bookings.update(quoteId, { wasDeclined: true });
  if (needsAcceptance(quote.price, quote.partySize) && !isAccepted(acceptance, quote.wasDeclined)) {
    const cause = isDeclined
      ? "The diner was asked, and said no."
      : `${describeTerms(presentTerms(quote, Date.now()))} If the diner accepts that and the restaurant's own words, call again with accept_fees.`;
    return { ...presentQuote(quote), ...notBooked("fees_not_accepted", cause, quote) };
  }
  try {
    return await attemptBooking(context, quote);
  } catch (error) {
    // Once the booking request may have been sent, an error must never be reported as "not booked".
    const latest = bookings.get(quoteId) ?? quote;
    if (latest.state.kind === "quoted") return explainError(context, error, quote);
    logBug("booking.interrupted", error);
    return outcomeUnknown(latest);
  }
}
