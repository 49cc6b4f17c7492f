/** A request in the shapes and words of results and alerts. */
import type { Table } from "../../contract/booking.ts";
import type { TableRequestView } from "../../contract/nostr.ts";
import { getLocalTime } from "../../input/dates.ts";
import type { TableTerms } from "../../nostr/mailbox.ts";
import { joinParts, plural, quoteText } from "../../support/text.ts";
import { describeDateTime } from "../present.ts";
import type { TableRequest } from "./records.ts";
import { getState, type RequestState } from "./state.ts";

type Restaurant = Pick<TableRequest["restaurant"], "id" | "name">;

const RETRYING = "No relay has taken it yet, and Tableside keeps trying.";

function toLocalIso({ startsAt, timeZone }: TableTerms): string {
  return getLocalTime(timeZone, startsAt).toString({ timeZoneName: "never" });
}

export function presentRequestTable({ id, name }: Restaurant, terms: TableTerms): Table {
  const start_iso = toLocalIso(terms);
  return {
    restaurant_id: id,
    restaurant_name: name,
    start_iso,
    date: start_iso.slice(0, 10),
    party_size: terms.partySize,
    tz: terms.timeZone,
  };
}

export function describeTerms(terms: TableTerms): string {
  return `${describeDateTime(toLocalIso(terms))} for ${plural(terms.partySize, "guest")}`;
}

/** A stranger chose the name, so it is quoted. */
export function quoteName({ name }: Pick<Restaurant, "name">): string {
  return quoteText(name, 100);
}

/** Names the zone of every time if the restaurant has answered in another than was asked in. */
function describeInZone({ asked, answers }: TableRequest, terms: TableTerms): string {
  const isOneZone = answers.every(
    ({ terms: { timeZone = asked.timeZone } }) => timeZone === asked.timeZone,
  );
  return isOneZone ? describeTerms(terms) : `${describeTerms(terms)} (${terms.timeZone} time)`;
}

function describePending(request: TableRequest, state: RequestState, name: string): string {
  const isUnsent = request.unsent.length > 0;
  if (!state.offer) {
    return isUnsent
      ? `The request to ${name}, ${describeInZone(request, state.table)}, may not have arrived. ${RETRYING}`
      : `${name} has been asked for ${describeInZone(request, state.table)}, and no answer has been seen.`;
  }
  return joinParts(" ", [
    `The offer from ${name}, ${describeInZone(request, state.offer.terms)}, is accepted, and it has yet to confirm.`,
    isUnsent && RETRYING,
  ]);
}

function describeStatus(request: TableRequest, state: RequestState): string {
  const name = quoteName(request.restaurant);
  const table = describeInZone(request, state.table);
  const held = state.isHeld
    ? `The table that it confirmed before is ${table}.`
    : "No table is held.";
  const isByDiner = state.endedBy === "diner";
  switch (state.status) {
    case "pending":
      return `${describePending(request, state, name)} ${held}`;
    case "counter_offer":
      return `${name} offers ${describeInZone(request, state.offer?.terms ?? state.table)} instead of ${table}. ${held}`;
    case "confirmed": {
      const agreed = describeInZone(request, state.agreed);
      // The diner chose a time on the clock, so that is compared, and not the instant.
      const isAsAgreed = describeTerms(state.agreed) === describeTerms(state.table);
      return `${name} has confirmed ${table}.${isAsAgreed ? "" : ` That is not what was agreed, which was ${agreed}. Cancel it if it does not suit.`}`;
    }
    case "declined":
      if (!isByDiner) return `${name} has declined ${table}. ${held}`;
      return joinParts(" ", [
        `The counter-offer from ${name} is declined.`,
        request.unsent.length > 0 && RETRYING,
        held,
      ]);
    case "cancelling":
      return `${name} may not know yet that ${table} is cancelled: no relay has taken the cancellation. Tableside keeps trying until the table's time, but tell the restaurant directly if that is soon.`;
    case "cancelled":
      return isByDiner
        ? `The cancellation of ${table} has been sent to ${name}. Restaurants do not acknowledge one.`
        : `${name} has cancelled ${table}. ${held}`;
    default:
      return `The time has passed, and no confirmation of ${table} was seen from ${name}.`;
  }
}

export function presentRequest(request: TableRequest, now: number): TableRequestView {
  const state = getState(request, now);
  const { restaurant } = request;
  return {
    request_id: request.id,
    status: state.status,
    summary: describeStatus(request, state),
    table: presentRequestTable(restaurant, state.table),
    offer: state.offer && presentRequestTable(restaurant, state.offer.terms),
    restaurant_note: state.lastAnswer?.note,
    unsent: request.unsent.length > 0 || undefined,
  };
}
