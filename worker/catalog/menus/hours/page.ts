/** Finds opening hours in the text of a page. */
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { hasWords, shortenStreet, type VenueAddress } from "../addresses.ts";
import { hasOverlap } from "./current.ts";
import { findHoursParts, parseHours } from "./parse.ts";

const MAX_ROW_LENGTH = 200;
const ROWS_OF_CONTEXT = 8;
const NAMES_HOURS = /\bhours\b|\bopen(?:ing)?\b/i;
const NAMES_MEAL = /^(?:breakfast|lunch|dinner|brunch)(?: hours)?:?$/i;
/** These have hours of their own, which are not the restaurant's. */
const NAMES_OTHER =
  /happy|deliver|take.?(?:out|away)|pick.?up|office|phone (?:hours|lines?)|holiday|christmas|thanksgiving|music|trivia|karaoke|special|event|served|available|late night|aperitivo|summer|winter|\bbar hours/i;

interface Listing {
  rows: string[];
  /** The rows since the listing before it. */
  before: string[];
}

/** Notes in brackets, as in "11am-11pm (brunch until 3)", do not change when it is open. */
function stripNotes(row: string): string {
  return row.replace(/\([^()]*\)/g, (note) =>
    /clos|only/i.test(note) && !/kitchen/i.test(note) ? note : " ",
  );
}

function isHoursRow(row: string): boolean {
  if (row.length > MAX_ROW_LENGTH || NAMES_OTHER.test(row)) return false;
  const { hasDays, hasTimes } = findHoursParts(row);
  return (
    (hasDays && (hasTimes || row.length < 40)) ||
    (hasTimes && row.length < 40 && /[ap]\.?m|\d:\d|^closed/i.test(row))
  );
}

function findListings(rows: string[]): Listing[] {
  const listings: Listing[] = [];
  let before: string[] = [];
  for (const row of rows) {
    const last = before.length === 0 ? listings.at(-1) : undefined;
    if (!isHoursRow(row)) before.push(row);
    else if (last) last.rows.push(row);
    else listings.push({ rows: [row], before: before.slice(-ROWS_OF_CONTEXT) });
    if (listings.at(-1)?.rows.at(-1) === row) before = [];
  }
  return listings.filter(({ rows: own }) => own.some((row) => findHoursParts(row).hasTimes));
}

/** Undefined if any row cannot be read, since its days would look closed. */
function parseListing({ rows }: Listing): OpeningHours[] | undefined {
  const own = rows.slice(0, 40).map(stripNotes);
  const byRow = own.map((row) => parseHours(row, true));
  if (!byRow.includes(undefined)) return byRow.flatMap((hours) => hours ?? []);
  // Days and times on rows of their own. "Closed Monday" reads the other way, so it is left out.
  return parseHours(own.filter((row) => !/^closed \p{L}/iu.test(row)).join("; "), true);
}

/** Gives none unless the page has one set of hours, or sets this branch's apart by its address. */
export function readPageHours(rows: string[], venue: VenueAddress): OpeningHours[] {
  const listings: Listing[] = [];
  for (const listing of findListings(rows).slice(0, 50)) {
    const title = listing.before.at(-1) ?? "";
    const last = listings.at(-1);
    // "Lunch" and "Dinner" are parts of one listing.
    if (last && listing.before.length === 1 && NAMES_MEAL.test(title))
      last.rows.push(
        ...listing.rows.filter(
          () => !/brunch/i.test(title) || NAMES_MEAL.test(last.before.at(-1) ?? ""),
        ),
      );
    else if (title.length > 60 || !NAMES_OTHER.test(title)) listings.push(listing);
  }
  const named = listings.filter(({ rows: own, before }) =>
    [...before.slice(-2), own[0] ?? ""].some((row) => row.length < 80 && NAMES_HOURS.test(row)),
  );
  const distinct = [...new Map(named.map((one) => [one.rows.join(), one])).values()];
  const street = shortenStreet(venue.street);
  const own = distinct.filter(({ before }) =>
    before.some((row) => hasWords(row.slice(0, 200), street)),
  );
  const [only, another] = distinct.length > 1 ? own : distinct;
  const hours = only && !another ? parseListing(only) : undefined;
  return hours && !hasOverlap(hours) ? hours : [];
}
