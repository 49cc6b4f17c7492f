/** What a signed-in diner can do on Resy. */
import * as z from "zod";
import { bodyOf, Declined, type Delivery, type Send } from "./delivery.ts";
import { type Details, type User, wireBooked, wireDetails, wireUser } from "./endpoints/account.ts";
import { type ApiRequest, parseBody } from "./endpoints/endpoint.ts";
import type { Failure } from "./errors.ts";
import { type ReservationList, readAllPages } from "./reservations.ts";

export interface TableRef {
  token: string;
  day: string;
  partySize: number;
}

export type BookOutcome =
  | { kind: "booked"; reservationId: string; token: string | null }
  | { kind: "declined"; declined: Declined }
  | { kind: "not_sent"; failure: Failure }
  | { kind: "unknown" };

export interface NotifyRequest {
  venueId: number;
  day: string;
  partySize: number;
}

const LUNCH_SERVICE = 3;
const DINNER_SERVICE = 2;

const wireNotifies = z.object({
  notify: z.array(
    z.object({
      notify_request_id: z.int().optional(),
      specs: z.object({
        venue_id: z.int(),
        day: z.string(),
        party_size: z.int(),
        service_type_id: z.int(),
        notify_request_id: z.int().optional(),
      }),
    }),
  ),
});

export interface NotifyEntry extends NotifyRequest {
  id: number | undefined;
  serviceTypeId: number;
}

/** Methods throw `ResyError`, or its subclass `Declined`, unless they say otherwise. */
export class ResyAccount {
  readonly #send: (request: ApiRequest) => Promise<Delivery>;

  constructor(send: Send, userToken: string) {
    this.#send = (request) => send({ ...request, userToken });
  }

  async user(): Promise<User> {
    return parseBody("user", wireUser, await this.#read({ path: "/2/user" }));
  }

  reservations(type: "upcoming" | "past"): Promise<ReservationList> {
    return readAllPages((query) =>
      this.#read({ path: "/3/user/reservations", query: { type, ...query } }),
    );
  }

  /** Committing may hold the table, so it waits until the diner has said yes. */
  async details({ token, day, partySize }: TableRef, step: "preview" | "commit"): Promise<Details> {
    const json = {
      config_id: token,
      day,
      party_size: partySize,
      commit: Number(step === "commit"),
    };
    return parseBody(
      "details",
      wireDetails,
      bodyOf(await this.#send({ path: "/3/details", json })),
    );
  }

  /** Books, or with `replacing` changes that reservation. It sends once and never throws. */
  async book(
    bookToken: string,
    cardId: number | undefined,
    replacing?: string,
  ): Promise<BookOutcome> {
    // Never `replace=1`, which seems to displace whatever reservation clashes.
    const form = {
      book_token: bookToken,
      ...(cardId !== undefined && { struct_payment_method: JSON.stringify({ id: cardId }) }),
      ...(replacing
        ? { resy_token: replacing }
        : { source_id: "resy.com-venue-details", venue_marketing_opt_in: "0" }),
    };
    const delivery = await this.#send({
      path: replacing ? "/3/change" : "/3/book",
      form,
      neverRepeat: true,
    });
    if (delivery.fate === "not_done") return { kind: "not_sent", failure: delivery.failure };
    if (delivery.fate === "unknown") return { kind: "unknown" };
    if (delivery.status >= 400)
      return { kind: "declined", declined: new Declined(delivery.status, delivery.body) };
    const booked = wireBooked.safeParse(delivery.body).data;
    return booked
      ? { kind: "booked", reservationId: booked.reservation_id, token: booked.resy_token }
      : { kind: "unknown" };
  }

  async attachNote(reservationToken: string, note: string): Promise<void> {
    const form = { resy_token: reservationToken, description: note };
    bodyOf(await this.#send({ path: "/2/reservation/special_request", form }));
  }

  /** Never throws. Only listing again shows whether it worked. */
  cancel(reservationToken: string): Promise<Delivery> {
    return this.#send({ path: "/3/cancel", form: { resy_token: reservationToken } });
  }

  async notifyEntries(): Promise<NotifyEntry[]> {
    const { notify } = parseBody("notify", wireNotifies, await this.#read({ path: "/3/notify" }));
    return notify.map(({ specs, notify_request_id }) => ({
      id: notify_request_id ?? specs.notify_request_id,
      venueId: specs.venue_id,
      day: specs.day,
      partySize: specs.party_size,
      serviceTypeId: specs.service_type_id,
    }));
  }

  /** `from` and `until` are `HH:MM`. */
  async joinNotify(
    { venueId, day, partySize }: NotifyRequest,
    from: string,
    until: string,
  ): Promise<void> {
    const form = {
      venue_id: String(venueId),
      day,
      num_seats: String(partySize),
      time_preferred_start: `${from}:00`,
      time_preferred_end: `${until}:00`,
      service_type_id: String(until <= "16:00" ? LUNCH_SERVICE : DINNER_SERVICE),
    };
    bodyOf(await this.#send({ path: "/2/notify", form }));
  }

  async leaveNotify({ id, venueId, day, partySize, serviceTypeId }: NotifyEntry): Promise<void> {
    const query = {
      venue_id: venueId,
      day,
      num_seats: partySize,
      service_type_id: serviceTypeId,
      ...(id && { notify_request_id: id }),
    };
    bodyOf(await this.#send({ path: "/2/notify", method: "DELETE", query }));
  }

  /** Reading changes nothing, so unlike the rest it may be tried twice. */
  async #read(request: ApiRequest): Promise<unknown> {
    const first = await this.#send(request);
    const isWorthRetrying = first.fate === "unknown" && !first.failure.retryAfterSeconds;
    return bodyOf(isWorthRetrying ? await this.#send(request) : first);
  }
}
