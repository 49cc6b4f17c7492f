/** Whether an offer is on now, by its restaurant's clock. */
import type { RestaurantOffer } from "../../contract/restaurant.ts";
import type { HeldOffer } from "../menus/model.ts";

/** The first and the last place to reach a date. */
const FARTHEST_ZONES = ["+14:00", "-12:00"];

/** A date stands for its whole day. A time without an offset is the restaurant's own. */
function parseLimit(
  text: string,
  timeZone: string,
  isEnd: boolean,
): Temporal.ZonedDateTime | undefined {
  try {
    if (/\d:\d\d.*(?:Z|[+-]\d\d(?::?\d\d)?)$/i.test(text))
      return Temporal.Instant.from(text).toZonedDateTimeISO(timeZone);
    const start = Temporal.PlainDateTime.from(text).toZonedDateTime(timeZone);
    return isEnd && !text.includes(":")
      ? start.add({ days: 1 }).subtract({ milliseconds: 1 })
      : start;
  } catch {
    return undefined;
  }
}

function getLimits({
  starts_at,
  ends_at,
  valid_from,
  valid_through,
}: HeldOffer): (string | undefined)[] {
  return [starts_at ?? valid_from, ends_at ?? valid_through];
}

export function hasReadableDates(offer: HeldOffer): boolean {
  return getLimits(offer).every((text) => text === undefined || parseLimit(text, "UTC", false));
}

function isOn(offer: HeldOffer, timeZone: string, now: number): boolean {
  const [start, end] = getLimits(offer).map((text, index) =>
    text === undefined ? undefined : parseLimit(text, timeZone, index === 1)?.epochMilliseconds,
  );
  return (start ?? now) <= now && now <= (end ?? now);
}

/** Without a time zone, an offer is current only if it is current everywhere. */
export function judgeOffer(
  offer: HeldOffer,
  timeZone: string | undefined,
  now: number,
): "current" | "not_current" | "unknown" {
  if (!hasReadableDates(offer)) return "unknown";
  const answers = (timeZone ? [timeZone] : FARTHEST_ZONES).map((zone) => isOn(offer, zone, now));
  if (answers.every(Boolean)) return "current";
  return answers.some(Boolean) ? "unknown" : "not_current";
}

/** The offer with its dates as they are at the restaurant. */
export function presentOffer(offer: HeldOffer, timeZone = "UTC"): RestaurantOffer {
  const [valid_from, valid_through] = getLimits(offer).map(
    (text) => text && parseLimit(text, timeZone, false)?.toPlainDate().toString(),
  );
  return { name: offer.name, description: offer.description, valid_from, valid_through };
}
