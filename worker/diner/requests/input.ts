/** Checks what a diner asks a restaurant for. No error quotes their name or contact. */
import { MAX_CALENDAR_DAYS } from "../../input/dates.ts";
import { parseFilters } from "../../input/filters.ts";
import { parseDate } from "../../input/parse-date.ts";
import { resolveOneDay } from "../../input/table-request.ts";
import { InvalidRequest } from "../../model/failure.ts";
import type { Guest, TableTerms } from "../../nostr/mailbox.ts";
import { normalizeEmail, normalizePhone } from "../../support/identities.ts";
import { timeZone as timeZoneName } from "../../support/schemas.ts";
import { oneLine } from "../../support/text.ts";

export function parseGuest(given: Guest): Guest {
  if (!oneLine(given.name))
    throw new InvalidRequest("name", "the restaurant needs a name to book under. Ask the diner.");
  const phone = given.phone && normalizePhone(given.phone);
  if (given.phone && !phone)
    throw new InvalidRequest("phone", "that is not a phone number. Write it like +1 212 555 0191.");
  const email = given.email && normalizeEmail(given.email);
  if (given.email && !email)
    throw new InvalidRequest("email", "that is not an address. Write it like ada@example.com.");
  if (!phone && !email)
    throw new InvalidRequest("phone", "the restaurant needs a phone or an email. Ask the diner.");
  return { name: given.name, phone, email, note: given.note };
}

export function parseTerms(
  args: { date: string; time: string; party_size: number; time_zone?: string },
  knownZone: string | undefined,
  now: number,
): TableTerms {
  const timeZone = timeZoneName.safeParse(args.time_zone ?? knownZone).data;
  // An offset such as +02:00 passes for a zone in Temporal, but is not a name.
  if (!timeZone || !/^[a-z]/i.test(timeZone)) {
    const cause = args.time_zone
      ? "that is not a time zone"
      : "the profile does not say where it is";
    throw new InvalidRequest("time_zone", `${cause}. Give the restaurant's, like America/Chicago.`);
  }
  const filters = parseFilters({ time: args.time });
  const day = resolveOneDay(timeZone, now, { date: parseDate("date", args.date), filters });
  const local = Temporal.PlainDateTime.from(day).add({ minutes: filters.preferred ?? 0 });
  const start = local.toZonedDateTime(timeZone);
  if (!start.toPlainDateTime().equals(local))
    throw new InvalidRequest("time", "the clocks skip that time on that night. Give another.");
  if (start.epochMilliseconds <= now)
    throw new InvalidRequest("time", `that time has passed in ${timeZone}. Give a later one.`);
  if (start.epochMilliseconds > now + MAX_CALENDAR_DAYS * 86_400_000)
    throw new InvalidRequest("date", `give a day within the next ${MAX_CALENDAR_DAYS}.`);
  return {
    startsAt: start.epochMilliseconds,
    timeZone: start.timeZoneId,
    partySize: args.party_size,
  };
}
