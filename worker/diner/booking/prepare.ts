/**
 * Makes a quote by checking the table afresh and previewing its terms. It holds and books nothing.
 */

import type { BookingResult } from "../../contract/booking.ts";
import type { DateInput } from "../../input/dates.ts";
import { resolveOneDay } from "../../input/table-request.ts";
import { toIsoWithOffset } from "../../input/times.ts";
import type { Card } from "../../model/card.ts";
import { catchResyError, InvalidRequest, ResyError } from "../../model/failure.ts";
import type { Reservation } from "../../model/reservation.ts";
import type { Venue } from "../../model/restaurant.ts";
import type { Slot } from "../../model/slot.ts";
import { checkPartySize } from "../../restaurants/party-size.ts";
import { lookUpVenue } from "../../restaurants/restaurant.ts";
import { buildBookingUrl } from "../../resy/links.ts";
import { quoteText } from "../../support/text.ts";
import type { BookingContext } from "../context.ts";
import {
  formatAddress,
  presentReservation,
  presentReservations,
  presentTable,
} from "../present.ts";
import { listHeldTablesNear } from "../requests/held-tables.ts";
import { readReservations } from "../reservations/read.ts";
import { buildPrice, type ListedTerms } from "./build-price.ts";
import { chooseSlot, type WantedSlot } from "./choose-slot.ts";
import { isSameTable } from "./clashes.ts";
import {
  alreadyBooked,
  listBlockingBookingsInDoubt,
  listClashes,
  listClashesInDoubt,
} from "./other-tables.ts";
import { chooseCard } from "./payment-card.ts";
import { needsCard } from "./prices.ts";
import type { WantedTable } from "./records.ts";
import {
  ADD_ON_REQUIRED,
  checkChange,
  explainError,
  explainMissingCard,
  finishOnResy,
} from "./refusals.ts";
import { outcomeUnknown, presentQuote } from "./replies.ts";

export interface QuoteRequest extends WantedSlot {
  venueId: number;
  date: DateInput;
  partySize: number;
  replaces?: string;
  /** The last four digits of the card to use. */
  card?: string;
  /** The alert's link that the quote is for, if there is one. */
  linkId?: string;
}

/** What is known of the diner when a table is priced. */
interface DinerFacts {
  cards: Card[];
  wantedCard: string | undefined;
  old: Reservation | undefined;
  others: Reservation[];
  isListComplete: boolean;
}

function findReplaced(upcoming: Reservation[], id: string, venue: Venue): Reservation {
  const old = upcoming.find((candidate) => candidate.id === id);
  if (!old) {
    throw new InvalidRequest(
      "replaces",
      `the diner has no upcoming reservation ${quoteText(id)}. list_reservations gives the ids.`,
    );
  }
  if (old.venueId === venue.id) return old;
  throw new InvalidRequest(
    "replaces",
    "a change stays at one restaurant. Book the new table first, then cancel the old one.",
  );
}

function readListedTerms({ fees, houseRules }: Slot, venue: Venue): ListedTerms {
  return {
    listedDeposit: fees?.deposit ?? null,
    listedFee: fees?.cancellationFee ?? null,
    isMarkedPaid: fees === null,
    houseRules: [houseRules ?? [], venue.needToKnow ?? []].flat(),
  };
}

function hasAskedForCard({ ledger }: BookingContext, { slot }: WantedTable): boolean {
  return ledger.bookings
    .all()
    .some(
      ({ state, slot: { token } }) =>
        token === slot.token && state.kind === "requoted" && state.cause === "card_required",
    );
}

async function quoteTable(
  context: BookingContext,
  wanted: WantedTable,
  listed: ListedTerms,
  { cards, wantedCard, old, others, isListComplete }: DinerFacts,
): Promise<BookingResult> {
  const choice = chooseCard(cards, wantedCard, Date.now());
  if (choice.kind !== "chosen" && wantedCard) return explainMissingCard(choice, wanted);
  const account = await context.connection.account();
  const table = { ...wanted.slot, partySize: wanted.partySize, replacing: old?.token ?? undefined };
  const details = await account.details(table, "preview");
  const price = buildPrice(context, details, listed, old);
  if (needsCard(price) || details.alwaysNeedsCard || hasAskedForCard(context, wanted)) {
    if (choice.kind !== "chosen") return explainMissingCard(choice, wanted);
    price.card = choice.card;
  }
  const conflicts = [
    ...(await presentReservations(context, listClashes(others, wanted))),
    ...listHeldTablesNear(context.ledger, wanted.slot.startsAt),
  ];
  const possibleConflicts = listClashesInDoubt(context, wanted).map((other) => ({
    quoteId: other.id,
    table: presentTable(other),
  }));
  return presentQuote(
    context.ledger.addQuote({
      ...wanted,
      price,
      wantedCard,
      conflicts,
      possibleConflicts,
      wereClashesChecked: isListComplete,
    }),
  );
}

/** Undefined if Tableside can book this party at this restaurant. */
function checkVenue(venue: Venue, partySize: number, url: string): BookingResult | undefined {
  const tooMany = checkPartySize(venue, partySize);
  if (tooMany)
    return { success: false, reason: tooMany.reason, message: tooMany.message, booking_url: url };
  if (!venue.needsCaptcha) return undefined;
  return {
    success: false,
    reason: "finish_on_resy",
    status: "not_booked",
    message: `${venue.name} asks for a CAPTCHA, which Tableside does not solve. Book at ${url}`,
    booking_url: url,
  };
}

async function prepareQuote(
  context: BookingContext,
  venue: Venue,
  request: QuoteRequest,
): Promise<BookingResult> {
  const { partySize, replaces } = request;
  const { id, name, timeZone } = venue;
  const webUrl = context.config.resyWebUrl;
  const day = resolveOneDay(timeZone, context.now, { date: request.date, filters: request });
  const url = buildBookingUrl(webUrl, venue, day, partySize);
  const place = { id, name, timeZone, address: formatAddress(venue), bookingUrl: url };
  const refusal = checkVenue(venue, partySize, url);
  if (refusal) return refusal;
  const [inDoubt] = listBlockingBookingsInDoubt(context, { venueId: id, day }, replaces);
  if (inDoubt) return outcomeUnknown(inDoubt);

  // The account is read first, so that a lapsed sign-in stops this before any booking step.
  const { cards } = await context.connection.read((account) => account.user());
  const [listed, found] = await Promise.all([
    catchResyError(readReservations(context, "upcoming", [replaces])),
    context.resy.find({ venueId: id, day, partySize }, "fresh"),
  ]);
  if (!listed.ok && replaces) throw new ResyError(listed.failure);
  const upcoming = listed.ok ? listed.value.reservations.filter((row) => !row.hasEnded) : [];
  const old = replaces === undefined ? undefined : findReplaced(upcoming, replaces, venue);
  const others = upcoming.filter((row) => row !== old);

  // Resy often stops offering a table once the diner has booked it, so if no slot was chosen, a
  // duplicate is detected by the requested time.
  const slotContext = { webUrl, listing: venue, timeZone, partySize };
  const choice = chooseSlot(found.value.slots, request, day, slotContext);
  const askedStart = Temporal.PlainDateTime.from(day)
    .add({ minutes: request.preferred ?? 0 })
    .toString()
    .slice(0, 16);
  const start = choice.kind === "chosen" ? choice.slot.start : askedStart;
  const same = others.find((row) => isSameTable(row, { place, partySize, slot: { day, start } }));
  if (same) return alreadyBooked(context, same);
  if (choice.kind === "refused") return choice.result;

  const chosen = choice.slot;
  const startsAt = Date.parse(toIsoWithOffset(start, timeZone));
  const wanted = {
    place,
    slot: { token: chosen.token ?? "", day, start, startsAt, seating: chosen.seating },
    partySize,
    replaces: old && (await presentReservation(context, old)),
    linkId: request.linkId,
  };
  if (old && isSameTable(old, wanted) && old.seating === chosen.seating)
    return alreadyBooked(context, old);
  const cannotChange = old && checkChange(context, old, wanted);
  if (cannotChange) return cannotChange;
  if (chosen.restriction)
    return finishOnResy("Resy holds this table for eligible card holders.", wanted);
  if (chosen.addOnRequired) return finishOnResy(ADD_ON_REQUIRED, wanted);

  const isListComplete = listed.ok && listed.value.isComplete;
  const diner = { cards, wantedCard: request.card, old, others, isListComplete };
  return quoteTable(context, wanted, readListedTerms(chosen, venue), diner).catch(
    (error: unknown) => explainError(context, error, wanted),
  );
}

export async function prepareReservation(
  context: BookingContext,
  request: QuoteRequest,
): Promise<BookingResult> {
  const found = await lookUpVenue(context, { id: request.venueId });
  if (found.ok) return prepareQuote(context, found.value, request);
  const { success, reason, message, booking_url } = found.failure;
  return { success, reason, message, booking_url };
}
