/** Reads days and times as sites write them, in markup or for people. */
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { WEEKDAYS } from "../../../input/dates.ts";
import { formatTime, readTime } from "../../../input/times.ts";

const TO = String.raw`\s?(?:[-–—~]|to|through|thru|until|till?)\s?`;
const DAY = String.raw`(?:(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon?|tu(?:es?)?|we(?:ds?)?|th(?:u|urs?)?|fri?|sat?|sun?)\b\.?`;
const DAY_GROUP = String.raw`(?:daily|every ?day|nightly|(?:7|seven) days(?: a week)?|week(?:day|end)s?|m ?[-–] ?f)\b`;
const DAYS = String.raw`\b(?:${DAY}(?:${TO}${DAY})?|${DAY_GROUP})`;
const TIME = String.raw`(?:\d{1,2}(?:[:.h]\d\d){0,2}(?:\s?[ap]\.?m?\b\.?)?|(?:12 ?)?(?:noon|midnight))`;
const TOKEN = new RegExp(
  String.raw`(?<days>${DAYS})|(?<![\d:.])(?<from>${TIME})${TO}(?<to>${TIME})(?!\d)|(?<closed>\b(?:closed|off)\b)|(?<always>\b24 ?(?:hours|hrs)\b)`,
  "gi",
);
const IS_DAY_GROUP = new RegExp(DAY_GROUP, "i");
const RANGE_JOINT = new RegExp(TO, "i");
/** Words that may stand between days and times without changing what they mean. */
const FILLER = /\b(?:open(?:ing)?|hours|from|and|on|lunch|dinner|breakfast|brunch)\b/gi;

function parseWeekday(text: string): number {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/s?\.?$/, "");
  return name.length < 2 ? -1 : WEEKDAYS.findIndex((day) => day.startsWith(name));
}

function parseDayRange(text: string): number[] {
  if (/weekday|\bm ?[-–] ?f\b/i.test(text)) return parseDayRange("mo-fr");
  if (/weekend/i.test(text)) return parseDayRange("sa-su");
  if (IS_DAY_GROUP.test(text)) return parseDayRange("mo-su");
  return text.split(RANGE_JOINT).map(parseWeekday);
}

/**
 * Parses "Mo-We,Fr", or a range over the weekend such as "Sa-Mo". Returns no days if any part is
 * not a day.
 */
export function parseDays(text: string): string[] {
  const ranges = text
    .split(",")
    .filter((part) => part.trim())
    .map(parseDayRange);
  if (ranges.flat().includes(-1)) return [];
  return ranges.flatMap(([from = 0, to = from]) =>
    Array.from(
      { length: ((to - from + 7) % 7) + 1 },
      (_, step) => WEEKDAYS[(from + step) % 7] ?? "",
    ),
  );
}

/** Here "9:00" is a 24-hour time, as schema.org says. */
function parseClockTime(text: string): string | undefined {
  const minute = readTime(
    text
      .trim()
      .replace(/^(?:12 ?)?noon$/i, "12pm")
      .replace(/^(?:12 ?)?midnight$/i, "12am")
      .replace(/(?<=\d)[.h](?=\d\d)/i, ":")
      .replace(/(?<=\d) ?([ap])\.?m?\.?$/i, "$1m")
      .replace(/^((?:1[3-9]|2\d):\d\d)pm$/i, "$1")
      .replace(/^(\d:\d\d(?::\d\d)?)$/, "0$1")
      .replace(/(?<=:\d\d)(?:z|[+-]\d\d:?\d\d)$/i, ""),
  );
  return typeof minute === "number" ? formatTime(minute) : undefined;
}

/** In "5:30-10:30 PM", the one suffix has to settle both times. */
export function parseTimeRange(from = "", to = ""): (string | undefined)[] {
  const closes = parseClockTime(to);
  const lacksSuffix = /[a-z]\.?$/i.test(to) && /^\s*(?:[1-9]|1[0-2])(?:[:.]\d\d)?\s*$/.test(from);
  const [morning, evening] = ["am", "pm"].map((suffix) => parseClockTime(from.trim() + suffix));
  const isEvening = evening && closes && (evening < closes || closes < "06:00");
  // A bar's "11-2am" starts in the morning, since few open at eleven at night.
  const isLate = evening && closes && evening > closes && evening >= "22:00";
  const opens = lacksSuffix ? (isEvening && !isLate ? evening : morning) : parseClockTime(from);
  return [opens, opens === "00:00" && to.trim().startsWith("24:00") ? "23:59" : closes];
}

/** "5:00-9:00" written for people could be morning or evening, and "11:00-9:00" is not 22 hours. */
function isAmbiguous(from: string, to: string, isForPeople: boolean): boolean {
  const isClear = (time: string): boolean => /[a-z]\.?$|^(?:0|1[3-9]|2\d)/i.test(time);
  if (isClear(to) || /^(?:1[3-9]|2\d)/.test(from)) return false;
  return isForPeople || Number.parseInt(to, 10) <= Number.parseInt(from, 10);
}

/**
 * Reads "Mo-Fr 12:00-15:00, 17:00-23:00; Su closed", "Tuesday to Sunday, 5–10pm" or "11am-9pm
 * daily". Undefined unless all of it is understood, since a day that is left out looks closed.
 */
export function parseHours(written: string, isForPeople = false): OpeningHours[] | undefined {
  const text = written.replace(/\bwe(?: are|['’]re)\b/gi, "").replace(/\s+/g, " ");
  if (/[\p{L}\d]/u.test(text.replace(TOKEN, " ").replace(FILLER, ""))) return undefined;
  const tokens = Array.from(text.matchAll(TOKEN), ({ groups }) => groups ?? {});
  // "Closed Monday" and "5-10pm daily" put the days last, so those are read backwards.
  const isDaysLast = !tokens[0]?.days && tokens.at(-1)?.days !== undefined;
  const hours: OpeningHours[] = [];
  let days: string[] = [];
  let hasTimes = true;
  for (const { days: named, from = "", to = "", closed, always } of isDaysLast
    ? tokens.toReversed()
    : tokens) {
    if (named) days = [...new Set([...(hasTimes ? [] : days), ...parseDays(named)])];
    hasTimes = !named;
    if (named || closed) continue;
    const [opens, closes] = always ? ["00:00", "23:59"] : parseTimeRange(from, to);
    if (days.length === 0 || !opens || !closes) return undefined;
    if (!always && isAmbiguous(from, to, isForPeople) && opens !== closes) return undefined;
    hours.push({ days, opens, closes });
  }
  if (!hasTimes) return undefined;
  return isDaysLast ? hours.toReversed() : hours;
}

/** The days that a line of a page names, and whether it has a range of times. */
export function findHoursParts(line: string): { days: string[]; hasTimes: boolean } {
  const tokens = Array.from(line.matchAll(TOKEN), ({ groups }) => groups ?? {});
  return {
    // In a sentence, "we" is not Wednesday.
    days: tokens.flatMap(({ days }) => (days && !/^we$/i.test(days) ? parseDays(days) : [])),
    hasTimes: tokens.some(({ days }) => !days),
  };
}
