/** Which tables to show when there are more than fit. */

import { type Filters, judgeSeating, minutesOutside } from "../input/filters.ts";
import { parseServiceMinute } from "../input/times.ts";
import type { Slot } from "../model/slot.ts";

function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

export function sortByStart(slots: Slot[]): Slot[] {
  return slots.toSorted(
    (a, b) => compareText(a.start, b.start) || compareText(a.seating ?? "", b.seating ?? ""),
  );
}

/** Picks evenly spaced items, including the first and the last. A `count` of 1 picks the middle. */
export function pickEvenly<T>(items: T[], count: number): T[] {
  if (count >= items.length) return items;
  if (count === 1) return items.slice(items.length >> 1, (items.length >> 1) + 1);
  const step = (items.length - 1) / (count - 1);
  const chosen = new Set(Array.from({ length: count }, (_, index) => Math.round(index * step)));
  return items.filter((_, index) => chosen.has(index));
}

function spreadAcrossDays(slots: Slot[], limit: number): Slot[] {
  const days = pickEvenly([...Map.groupBy(slots, (slot) => slot.day).values()], limit);
  let remaining = limit;
  // Start with the days that have the fewest tables, so that their unused share goes to the others.
  return days
    .toSorted((a, b) => a.length - b.length)
    .flatMap((day, index) => {
      const chosen = pickEvenly(day, Math.floor(remaining / (days.length - index)));
      remaining -= chosen.length;
      return chosen;
    });
}

function pickLowestCost(slots: Slot[], limit: number, cost: (slot: Slot) => number): Slot[] {
  return sortByStart(slots)
    .toSorted((a, b) => cost(a) - cost(b))
    .slice(0, limit);
}

export function minutesFrom(preferred: number, slot: Slot): number {
  return Math.abs(parseServiceMinute(slot.start) - preferred);
}

/**
 * Picks the tables nearest the preferred time or, without one, spreads them over days and hours.
 */
export function selectSlots(slots: Slot[], limit: number, preferred: number | undefined): Slot[] {
  return sortByStart(
    preferred === undefined
      ? spreadAcrossDays(sortByStart(slots), limit)
      : pickLowestCost(slots, limit, (slot) => minutesFrom(preferred, slot)),
  );
}

/** Another seating counts as half an hour off, and one that may be right as a quarter. */
function getSeatingMiss(slot: Slot, filters: Filters): number {
  const { matches, isCertain } = judgeSeating(slot, filters);
  if (matches) return 0;
  return isCertain ? 30 : 15;
}

/** The tables that miss the filters by least. */
export function selectAlternatives(slots: Slot[], limit: number, filters: Filters): Slot[] {
  const { preferred } = filters;
  const minutesOff = (slot: Slot): number =>
    minutesOutside(slot, filters) +
    getSeatingMiss(slot, filters) +
    (preferred === undefined ? 0 : minutesFrom(preferred, slot));
  return sortByStart(pickLowestCost(slots, limit, minutesOff));
}
