/** Cuts an answer that is too large for a host, losing as little as it can and saying so. */
import { pickEvenly } from "../availability/select-slots.ts";
import type { Section } from "../contract/menu.ts";
import { outcome } from "../contract/outcome.ts";
import type { CardData } from "../contract/widget.ts";
import { findLargestThatFits } from "../support/result-size.ts";
import { joinParts, truncate } from "../support/text.ts";
import type { Answer } from "./tool.ts";

/** No list of more items than this is worth trying. */
const MAX_ITEMS = 1000;
const MAX_STRING_LENGTH = 2000;
const MAX_TEXT_LENGTH = 30_000;
const MAX_LISTS_NAMED = 10;

const CARD_NOTE = "Cut to fit the chat's size limit: only the widget shows less.";

function markAsCut(answer: Answer, note: string): Answer {
  const { result, text } = answer;
  const message = `${result.message} ${note}`;
  return { ...answer, result: { ...result, message, truncated: true }, text: `${text}\n${note}` };
}

function keepFirstDishes(sections: Section[], count: number): Section[] {
  const kept = new Set(sections.flatMap(({ dishes }) => dishes).slice(0, count));
  return sections
    .map((section) => ({ ...section, dishes: section.dishes.filter((dish) => kept.has(dish)) }))
    .filter(({ dishes }) => dishes.length > 0);
}

/** The tables that stay still run from the first of the day to the last. */
function cutCard(card: CardData, count: number): CardData {
  return {
    ...card,
    slots: card.slots && pickEvenly(card.slots, count),
    tock_slots: card.tock_slots && pickEvenly(card.tock_slots, count),
    menu: card.menu && keepFirstDishes(card.menu, count),
    menu_texts: card.menu_texts?.slice(0, count),
  };
}

/** The tool chooses the tables again and rewrites its text, so both forms stay whole and agree. */
function cutTables(answer: Answer, count: number): Answer {
  const fewer = answer.withFewerTables?.(count);
  const cards = Object.fromEntries(
    Object.entries(answer.cards ?? {}).map(([id, card]) => [id, cutCard(card, count)]),
  );
  if (!fewer || JSON.stringify(fewer.result) === JSON.stringify(answer.result))
    return markAsCut({ ...answer, cards }, CARD_NOTE);
  const note = `Cut to fit the chat's size limit: at most ${count} tables are listed for each restaurant. The others are still open, and total_slots counts them. A question about fewer restaurants, days or hours lists them.`;
  return markAsCut({ ...fewer, cards }, note);
}

function cutLines(text: string): string {
  const short = text
    .split("\n")
    .map((line) => truncate(line, MAX_STRING_LENGTH))
    .join("\n");
  // Half a line could pass for a whole one, such as a dish without its allergens.
  return short.length > MAX_TEXT_LENGTH
    ? `${short.slice(0, short.lastIndexOf("\n", MAX_TEXT_LENGTH))}\n…`
    : short;
}

/** Knows nothing of the tool: it shortens every long text, and keeps the start of every long list. */
function cutEverything({ result, text }: Answer, count: number): Answer {
  const cutLists = new Set<string>();
  const json = JSON.stringify(result, (name, value: unknown) => {
    if (typeof value === "string") return truncate(value, MAX_STRING_LENGTH);
    if (!Array.isArray(value) || value.length <= count) return value;
    cutLists.add(name);
    return value.slice(0, count) as unknown;
  });
  const names = [...cutLists].slice(0, MAX_LISTS_NAMED).join(", ");
  const note = joinParts(" ", [
    'Cut to fit the chat\'s size limit: text that ends in "…" goes on.',
    names && `These lists stop after ${count}, and the text may stop sooner: ${names}.`,
    "Totals still count what is not listed.",
  ]);
  return markAsCut({ result: outcome.loose().parse(JSON.parse(json)), text: cutLines(text) }, note);
}

function keepOnlyOutcome({ result, text }: Answer): Answer {
  const message = truncate(result.message, MAX_STRING_LENGTH);
  return markAsCut(
    {
      result: { ...outcome.parse(result), message },
      text: truncate(text.split("\n", 1).join(""), MAX_STRING_LENGTH),
    },
    "Cut to fit the chat's size limit: all the details are left out. Ask for less.",
  );
}

export function fitAnswer(answer: Answer, fits: (answer: Answer) => boolean): Answer {
  if (fits(answer)) return answer;
  // The widget falls back on the result where it has no card.
  const withoutCards = { ...answer, cards: undefined };
  return (
    findLargestThatFits(MAX_ITEMS, (count) => cutTables(answer, count), fits) ??
    findLargestThatFits(MAX_ITEMS, (count) => cutTables(withoutCards, count), fits) ??
    findLargestThatFits(MAX_ITEMS, (count) => cutEverything(answer, count), fits) ??
    keepOnlyOutcome(answer)
  );
}
