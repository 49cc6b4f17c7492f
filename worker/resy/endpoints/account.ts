/** A diner's own data. Only details and book have recordings; docs/booking.md says what the rest rests on. */
import * as z from "zod";
import { decorative, flag, label, positive, prose, timeZone } from "./values.ts";

const id = z.union([z.int(), z.string().min(1)]).transform(String);

const utcTime = z
  .string()
  .transform((text) =>
    Date.parse(/(?:z|[+-]\d\d:?\d\d)$/i.test(text) ? text : `${text.replace(" ", "T")}Z`),
  )
  .refine((time) => !Number.isNaN(time))
  .nullish()
  .transform((time) => time ?? null);

const policy = decorative(z.array(prose)).transform(
  (lines) => lines?.filter((line) => line !== null) ?? [],
);

const cards = z
  .array(z.object({ id: z.int(), is_default: flag, display: decorative(z.coerce.string()) }))
  .nullish()
  .transform((list) => list ?? []);

export const wireUser = z
  .object({
    id,
    first_name: decorative(label),
    em_address: label,
    mobile_number: label,
    payment_method_id: z.int().nullish(),
    payment_methods: cards,
  })
  .transform((user) => {
    const { payment_methods: all, payment_method_id: chosenId } = user;
    const card =
      all.find((one) => one.id === chosenId) ?? all.find((one) => one.is_default) ?? all[0];
    const cardId = card?.id ?? chosenId;
    return {
      id: user.id,
      firstName: user.first_name,
      email: user.em_address,
      phone: user.mobile_number,
      card: cardId ? { id: cardId, lastDigits: card?.display?.slice(-4) ?? null } : null,
    };
  });
export type User = z.infer<typeof wireUser>;

/** Strict about money: an amount that cannot be read must never pass for zero. */
export const wireDetails = z
  .object({
    book_token: z.object({ value: z.string().min(1) }).nullish(),
    payment: z.object({ amounts: z.object({ total: z.number().nonnegative() }) }),
    cancellation: z.object({
      fee: z.object({ amount: z.number().nonnegative(), date_cut_off: utcTime }).nullable(),
      refund: z.object({ date_cut_off: utcTime }).nullish(),
      display: decorative(z.object({ policy })),
    }),
    locale: decorative(z.object({ currency: label })),
    venue: decorative(
      z.object({ config: z.object({ allow_bypass_payment_method: flag.default(true) }) }),
    ),
  })
  .transform(({ book_token, payment, cancellation, locale, venue }) => ({
    bookToken: book_token?.value ?? null,
    dueNow: payment.amounts.total,
    cancellationFee: cancellation.fee?.amount || null,
    feeFrom: cancellation.fee?.date_cut_off ?? null,
    refundUntil: cancellation.refund?.date_cut_off ?? null,
    policy: cancellation.display?.policy ?? [],
    currency: locale?.currency ?? null,
    alwaysNeedsCard: venue?.config.allow_bypass_payment_method === false,
  }));
export type Details = z.infer<typeof wireDetails>;

export const wireBooked = z.object({ reservation_id: id, resy_token: decorative(z.string()) });

/** `party` holds other guests' names and addresses, and is never read. */
export const wireReservation = z.object({
  reservation_id: id,
  resy_token: decorative(z.string()),
  day: z.iso.date(),
  time_slot: z.string().regex(/^\d\d:\d\d/),
  when: decorative(utcTime),
  num_seats: z.int(),
  venue: z.object({ id: z.int() }),
  config: decorative(z.object({ type: label })),
  status: decorative(z.object({ finished: flag, no_show: flag, cancelled: flag })),
  cancellation_policy: policy,
  cancellation: decorative(
    z.object({
      allowed: flag.default(true),
      date_refund_cut_off: utcTime,
      fee: z.object({ amount: positive, applies: flag, date_cut_off: utcTime }).nullish(),
    }),
  ),
  payment: z
    .object({ invoice: z.object({ total: positive }).nullish() })
    .nullish()
    .catch({ invoice: { total: Number.NaN } }),
});

export const wireReservationPage = z.object({
  reservations: z.array(z.unknown()),
  venues: decorative(
    z.record(
      z.string(),
      decorative(
        z.object({
          name: label,
          location: decorative(z.object({ time_zone: decorative(timeZone) })),
        }),
      ),
    ),
  ),
  metadata: decorative(z.object({ total: z.int() })),
});

export const wireProblem = z
  .object({
    code: decorative(label),
    message: decorative(label),
    specs: decorative(
      z.object({
        reservation_id: decorative(id),
        day: decorative(label),
        time_slot: decorative(label),
      }),
    ),
  })
  .catch({ code: null, message: null, specs: null });
export type Problem = z.infer<typeof wireProblem>;
