/** Checks a menu that the operator uploads, and scores how complete it is. */
import type { Dish, MenuReport } from "../../contract/menu.ts";
import type { Venue } from "../../model/restaurant.ts";
import { getErrorMessage } from "../../support/log.ts";
import { plural } from "../../support/text.ts";
import { decodeDeclared } from "./decode.ts";
import type { MenuContent, MenuProblem } from "./model.ts";
import { readMenu } from "./structured/read-menu.ts";

const MAX_ERRORS = 100;
const HOURS_POINTS = 10;

/** Diets and allergens weigh most, since a diner cannot guess them. */
const SCORE_CRITERIA: [points: number, what: string, has: (dish: Dish) => boolean][] = [
  [30, "Declare allergens ([] for none)", (dish) => dish.allergens !== null],
  [
    25,
    "Declare diets, suitable or not,",
    (dish) => dish.diets.length > 0 || dish.not_for !== undefined,
  ],
  [20, "Give a price", (dish) => (dish.price ?? dish.price_text) !== undefined],
  [15, "Give a description", (dish) => dish.description !== undefined],
];

function scoreMenu({
  sections,
  hours,
}: MenuContent): Pick<MenuReport, "dishes" | "score" | "improvements"> {
  const dishes = sections.flatMap((section) => section.dishes);
  if (dishes.length === 0)
    return { dishes: 0, score: 0, improvements: [{ points: 100, action: "Add dishes." }] };
  const improvements = SCORE_CRITERIA.flatMap(([points, what, has]) => {
    const lacking = dishes.filter((dish) => !has(dish)).length;
    return lacking > 0
      ? {
          points: Math.ceil((points * lacking) / dishes.length),
          action: `${what} for ${lacking} of ${dishes.length} dishes.`,
        }
      : [];
  });
  if (hours.length === 0)
    improvements.push({
      points: HOURS_POINTS,
      action: "Put the menu in a Restaurant with opening hours.",
    });
  const score = 100 - improvements.reduce((sum, { points }) => sum + points, 0);
  return {
    dishes: dishes.length,
    score,
    improvements: improvements.toSorted((a, b) => b.points - a.points),
  };
}

function readUpload(
  bytes: Uint8Array,
  contentType: string | null,
  venue: Venue,
): { content: MenuContent; problems: MenuProblem[] } {
  const reject = (message: string): ReturnType<typeof readUpload> => ({
    content: { sections: [], hours: [], offers: [] },
    problems: [{ path: "$", message }],
  });
  const text = decodeDeclared(bytes, contentType);
  if (text === undefined)
    return reject(
      "The body is not valid UTF-8. Save it as UTF-8, or name its charset in Content-Type.",
    );
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    return reject(`The body is not valid JSON: ${getErrorMessage(error)}`);
  }
  const { content, problems } = readMenu([document], venue);
  if (content.sections.length > 0 || problems.length > 0) return { content, problems };
  return reject(
    "No dishes were found. Send a schema.org Menu or Restaurant, or Menu Protocol's categories and items.",
  );
}

/** Any error stops the whole upload, so that no allergen is dropped in silence. */
export function checkUpload(
  bytes: Uint8Array,
  contentType: string | null,
  venue: Venue,
): { content: MenuContent; report: MenuReport } {
  const { content, problems } = readUpload(bytes, contentType, venue);
  const success = problems.length === 0;
  const message = success
    ? "The menu is valid."
    : `The menu has ${plural(problems.length, "error")}, and was not stored.`;
  return {
    content,
    report: {
      success,
      message,
      stored: false,
      errors: problems.slice(0, MAX_ERRORS),
      ...scoreMenu(content),
    },
  };
}
