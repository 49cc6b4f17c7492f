/** Chooses the hours and offers that apply today. */
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { WEEKDAYS } from "../../../input/dates.ts";

/** schema.org writes a closed day as 00:00 to 00:00. */
export function isOpen({ opens, closes }: OpeningHours): boolean {
  return opens !== "00:00" || closes !== "00:00";
}

export function isDated({ valid_from, valid_through }: Partial<OpeningHours>): boolean {
  return (valid_from ?? valid_through) !== undefined;
}

/** A date that cannot be compared is not taken to be current. */
export function isCurrent(
  { valid_from: from, valid_through: through }: Pick<OpeningHours, "valid_from" | "valid_through">,
  today: string,
): boolean {
  const isReadable = [from, through].every(
    (date) => date === undefined || /^\d{4}-\d\d-\d\d$/.test(date),
  );
  return isReadable && (from ?? today) <= today && today <= (through ?? today);
}

/** Whether two different ranges cover the same minute of one weekday. */
export function hasOverlap(hours: OpeningHours[]): boolean {
  return WEEKDAYS.some((day) => {
    const ranges = hours
      .filter(({ days }) => days.includes(day))
      .map(({ opens, closes }) => ({ opens, closes: closes > opens ? closes : "24:00" }));
    return ranges.some((a) =>
      ranges.some(
        (b) =>
          (a.opens !== b.opens || a.closes !== b.closes) &&
          a.opens < b.closes &&
          b.opens < a.closes,
      ),
    );
  });
}

/**
 * Dated hours, including dated closures, replace the usual hours on their weekdays. Ranges that
 * overlap may be several seasons' or branches', so then the hours are unknown.
 */
export function selectCurrentHours(all: OpeningHours[], today: string): OpeningHours[] {
  const current = all.filter((one) => isCurrent(one, today));
  const replaced = new Set(current.filter(isDated).flatMap(({ days }) => days));
  const hours = current
    .map((one) =>
      isDated(one) ? one : { ...one, days: one.days.filter((day) => !replaced.has(day)) },
    )
    .filter((one) => one.days.length > 0 && isOpen(one));
  return hasOverlap(hours) ? [] : hours;
}
