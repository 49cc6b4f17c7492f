/** Finds opening hours in the text of a page. */
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { hasWords, shortenStreet, type VenueAddress } from "../addresses.ts";
import { hasOverlap } from "./current.ts";
import { findHoursParts, parseHours } from "./parse.ts";

const MAX_ROW_LENGTH = 200;
const MAX_ROWS = 40;
const MAX_LISTINGS = 50;
const ROWS_OF_CONTEXT = 8;
const MIN_UNTITLED_DAYS = 5;
const ADDRESS_OR_PHONE =
  /\d+ .*\b(?:st(?:reet)?|ave(?:nue)?|r(?:oa)?d|blvd|boulevard|dr(?:ive)?|lane|way)\b|, [a-z]{2} \d{5}|\d{3}[-.) ]+\d{3}[-. ]\d{4}/i;
const NAMES_HOURS = /\bhours\b|\bopen(?:ing)?\b/i;
const NAMES_MEAL = /^(?:breakfast|lunch|dinner|brunch)(?: hours)?:?$/i;
const NAMES_EARLY_MEAL = /breakfast|brunch|lunch/i;
/** These have hours of their own, which are not the restaurant's. */
const NAMES_OTHER =
  /happy|deliver|take.?(?:out|away)|pick.?up|office|phone (?:hours|lines?)|holiday|christmas|thanksgiving|music|trivia|karaoke|special|event|served|available|late night|aperitivo|summer|winter|\bbar hours/i;

interface Listing {
  rows: string[];
  /** The rows since the listing before it. */
  before: string[];
  after: string[];
}

/** Notes in brackets, as in "11am-11pm (brunch until 3)", do not change when it is open. */
function stripNotes(row: string): string {
  return row.replace(/\([^()]*\)/g, (note) =>
    /clos|only/i.test(note) && !/kitchen/i.test(note) ? note : " ",
  );
}

function isHoursRow(row: string): boolean {
  if (row.length > MAX_ROW_LENGTH || NAMES_OTHER.test(row)) return false;
  const { days, hasTimes } = findHoursParts(row);
  const isShort = row.length < 40;
  if (days.length > 0) return hasTimes || isShort;
  return hasTimes && isShort && /[ap]\.?m|\d:\d|^closed/i.test(row);
}

function findListings(page: string[]): Listing[] {
  const rows = page.map((row) => (row.length > MAX_ROW_LENGTH ? row : stripNotes(row)));
  const listings: Listing[] = [];
  let lastEnd = 0;
  for (let start = 0; start < rows.length; start += 1) {
    let end = start;
    while (end - start <= MAX_ROWS && isHoursRow(rows[end] ?? "")) end += 1;
    // So many are a timetable or a group's list, and not one restaurant's hours.
    if (end - start > MAX_ROWS || listings.length > MAX_LISTINGS) return [];
    const own = rows.slice(start, end);
    if (own.some((row) => findHoursParts(row).hasTimes)) {
      const before = rows.slice(Math.max(lastEnd, start - ROWS_OF_CONTEXT), start);
      listings.push({ rows: own, before, after: rows.slice(end, end + 2) });
      lastEnd = end;
    }
    start = end;
  }
  return listings;
}

/** Joins "Lunch" and "Dinner" into one listing, and leaves out those of happy hours and the like. */
function joinMeals(all: Listing[]): Listing[] {
  const listings: Listing[] = [];
  for (const listing of all) {
    const title = listing.before.at(-1) ?? "";
    const last = listings.at(-1);
    if (last && listing.before.length === 1 && NAMES_MEAL.test(title)) {
      // Under the hours of the whole day, a meal's own add nothing.
      if (NAMES_MEAL.test(last.before.at(-1) ?? "")) last.rows.push(title, ...listing.rows);
      last.after = listing.after;
    } else if (title.length > 60 || !NAMES_OTHER.test(title)) listings.push(listing);
  }
  return listings;
}

/** Undefined unless all of it can be read, since a day that is left out would look closed. */
function parseListing({ rows, before, after }: Listing): OpeningHours[] | undefined {
  const title = before.at(-1) ?? "";
  const isOneMeal = [title, rows[0] ?? ""].some((row) => NAMES_EARLY_MEAL.test(row));
  if (isOneMeal && !/dinner/i.test([title, ...rows].join())) return undefined;

  const own = rows.map((row) => row.replace(NAMES_MEAL, ""));
  const byRow = own.map((row) => parseHours(row, true));
  // Days and times may have rows of their own. "Closed Monday" reads the other way, so it is left out.
  const hours = byRow.includes(undefined)
    ? parseHours(own.filter((row) => !/^closed \p{L}/iu.test(row)).join("; "), true)
    : byRow.flatMap((one) => one ?? []);
  const known = new Set(own.flatMap((row) => findHoursParts(row).days));
  const near = [title, ...after].filter((row) => !/closed/i.test(row));
  const goesOn = near.some((row) =>
    findHoursParts(row.slice(0, MAX_ROW_LENGTH)).days.some((day) => !known.has(day)),
  );
  return goesOn || hasOverlap(hours ?? []) ? undefined : hours;
}

/** A footer often gives the week's hours beside the address, with no word that says what they are. */
function isBesideAddress({ rows, before, after }: Listing): boolean {
  const near = before.slice(-3).filter((row) => row.length <= MAX_ROW_LENGTH);
  const days = new Set(rows.flatMap((row) => findHoursParts(row).days));
  return (
    days.size >= MIN_UNTITLED_DAYS &&
    !near.some((row) => NAMES_OTHER.test(row)) &&
    [...near.slice(-2), after[0] ?? ""].some((row) => row.length < 80 && ADDRESS_OR_PHONE.test(row))
  );
}

/** Gives none unless the page has one set of hours, or sets this branch's apart by its address. */
export function readPageHours(rows: string[], venue: VenueAddress): OpeningHours[] {
  const listings = joinMeals(findListings(rows));
  const titled = listings.filter(({ rows: own, before }) =>
    [...before.slice(-2), own[0] ?? ""].some((row) => row.length < 80 && NAMES_HOURS.test(row)),
  );
  const named = titled.length > 0 ? titled : listings.filter(isBesideAddress);
  const distinct = [...new Map(named.map((one) => [one.rows.join(), one])).values()];
  const street = shortenStreet(venue.street);
  const own = distinct.filter(({ before }) =>
    before.some((row) => hasWords(row.slice(0, MAX_ROW_LENGTH), street)),
  );
  const [only, another] = distinct.length > 1 ? own : distinct;
  return (only && !another && parseListing(only)) || [];
}
