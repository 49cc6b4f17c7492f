/** A quote to review, and what came of it. */
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { BookingResult, Table, Terms } from "../../worker/contract/booking.ts";
import { Button, LinkButton } from "../components/buttons.tsx";
import { Footer } from "../components/footer.tsx";
import { Notice, Warnings } from "../components/notice.tsx";
import { TimeGroups } from "../components/times.tsx";
import { count, dotted, foreignZone, formatDateTime, formatMoney } from "../format.ts";
import { hostState, saveView, tellModel } from "../host/index.ts";
import { useNavigation } from "../navigation.ts";
import { BookingNotice } from "./booking-notice.tsx";
import type { ViewProps } from "./view.ts";

/** A double tap on the button that led here must not land on the one that books. */
const ARMING_MS = 700;

export function describeTable({ start_iso, party_size, seating_type }: Table): string {
  return dotted(formatDateTime(start_iso), count(party_size, "guest"), seating_type);
}

function TermList({ terms, isPaid }: { terms: Terms; isPaid?: boolean }): JSX.Element {
  const {
    due_now,
    currency,
    cancellation_fee: fee,
    cancellation_deadline_iso: from,
    refund_deadline_iso: until,
  } = terms;
  const rows = [
    [isPaid ? "Paid" : "Due now", due_now > 0 ? formatMoney(due_now, currency) : "Nothing"],
    until
      ? ["Refundable until", formatDateTime(until)]
      : ["Refundable", due_now > 0 ? "No" : undefined],
    [
      "Cancellation fee",
      fee === null ? "None" : `${formatMoney(fee, currency)}, which may be per guest`,
    ],
    from
      ? ["Fee applies after", formatDateTime(from)]
      : ["Fee applies", fee === null ? undefined : "From now"],
    ["Changing may cost", terms.change_cost],
    ["Card", terms.card_last4 && `Ending in ${terms.card_last4}`],
  ];
  return (
    <>
      <dl class="terms">
        {rows
          .filter(([, value]) => value)
          .map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
      {terms.policy.length > 0 && <p class="prose">{terms.policy.join("\n")}</p>}
    </>
  );
}

function Clashes({ result }: { result: BookingResult }): JSX.Element {
  return (
    <>
      {result.conflicts?.map((held) => (
        <Notice
          key={held.reservation_id}
          icon="calendar"
          title={`You also have ${held.restaurant_name}`}
          text={describeTable(held)}
        />
      ))}
    </>
  );
}

function Quote({
  result,
  table,
  terms,
}: {
  result: BookingResult;
  table: Table;
  terms: Terms;
}): JSX.Element {
  const nav = useNavigation();
  const [isArmed, setArmed] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), ARMING_MS);
    return () => clearTimeout(timer);
  }, []);
  const { replaces, quote_id } = result;
  function book(): void {
    tellModel(
      `The diner pressed Book in the card for quote ${quote_id}. reservation_confirmation tells how it ended.`,
    );
    saveView({ booked: quote_id });
    nav.show("make_reservation", { quote_id, accept_fees: terms.needs_acceptance });
  }
  const action = replaces ? "Change" : "Book";
  const words =
    terms.due_now > 0
      ? `${action} and pay ${formatMoney(terms.due_now, terms.currency)}`
      : terms.needs_acceptance
        ? `Accept the fee and ${action.toLowerCase()}`
        : `${action} this table`;
  return (
    <>
      <header>
        <p class="muted">Not booked yet</p>
        <h1>{table.restaurant_name}</h1>
        <p>{describeTable(table)}</p>
      </header>
      {result.reason === "terms_changed" && (
        <Notice
          icon="alert"
          tone="warning"
          title="The terms have changed"
          text="Nothing was booked. These are the new ones."
        />
      )}
      {replaces && (
        <Notice icon="calendar" title="Replaces your booking" text={describeTable(replaces)} />
      )}
      <Clashes result={result} />
      <TermList terms={terms} />
      <Button look="primary" disabled={!isArmed} onPress={book}>
        {words}
      </Button>
    </>
  );
}

function Body({ result }: { result: BookingResult }): JSX.Element {
  const nav = useNavigation();
  const { table, terms, reservation, alternatives = [] } = result;
  if (table && terms && (result.status === "quoted" || result.reason === "fees_not_accepted")) {
    return <Quote result={result} table={table} terms={terms} />;
  }
  if (!result.success || !reservation) {
    return (
      <>
        <BookingNotice result={result} isAlone />
        <Clashes result={result} />
        {alternatives.length > 0 && <h2>Open tables</h2>}
        <TimeGroups
          slots={alternatives}
          date=""
          selected={undefined}
          onPick={({ date, slot_token }) =>
            nav.amend({ date, slot_token, time: undefined, seating: undefined })
          }
        />
      </>
    );
  }
  const summary = dotted(reservation.restaurant_name, describeTable(reservation));
  if (result.status !== "confirmed") {
    return (
      <Notice
        isAlone
        icon="close"
        title={result.status === "cancelled" ? "No longer booked" : "This reservation has ended"}
        text={summary}
      />
    );
  }
  return (
    <>
      <Notice isAlone icon="check" tone="success" title="You're booked" text={summary} />
      {reservation.address && (
        <p class="muted">
          {dotted(reservation.address, `Reservation ${reservation.reservation_id}`)}
        </p>
      )}
      {result.note_attached === false && (
        <p class="unknown">Your note did not reach the restaurant.</p>
      )}
      {terms && <TermList terms={terms} isPaid />}
      <div class="actions">
        <LinkButton url={reservation.calendar_url}>Add to calendar</LinkButton>
        <LinkButton url={reservation.directions_url}>Directions</LinkButton>
      </div>
    </>
  );
}

export function BookingView({ result, nav }: ViewProps<BookingResult>): JSX.Element {
  const { status, reason, quote_id, reservation_id } = result;
  const table = result.reservation ?? result.table;
  useEffect(() => {
    const { booked } = hostState().savedView ?? {};
    // A reloaded card gets the model's old quote again, though the diner has booked it here since.
    if (nav.isFirst && status === "quoted" && booked)
      nav.show("reservation_confirmation", { quote_id: booked });
    if (nav.isFirst) return;
    tellModel(
      `The diner acted in the card, with this result: ${JSON.stringify({ status, reason, warnings: result.warnings, quote_id, reservation_id, start_iso: table?.start_iso, restaurant_id: table?.restaurant_id })}`,
    );
  }, []);
  return (
    <div class="stack">
      <Body result={result} />
      <Warnings warnings={result.warnings} />
      <Footer zone={table && foreignZone(table.tz, table.date)} isSandbox={result.sandbox} />
    </div>
  );
}
