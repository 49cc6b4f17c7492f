/** Scores how complete a menu is, out of 100. */
import type { Dish, MenuReport } from "../../../contract/menu.ts";
import type { UploadReading } from "./reading.ts";

type Factor = MenuReport["factors"][number];
type Score = Pick<MenuReport, "dishes" | "score" | "factors" | "improvements">;

const HOURS_POINTS = 10;

const WAYS_TO_SAY_NONE = {
  json: "[] for none",
  csv: '"none" for none',
  menu_protocol: "[] for none, in a signed or verified menu",
};

export function scoreMenu({ format = "json", content }: UploadReading): Score {
  const dishes = content.sections.flatMap((section) => section.dishes);
  const rate = (
    factor: Factor["factor"],
    out_of: number,
    what: string,
    has: (dish: Dish) => boolean,
  ): Factor & { action: string } => {
    const lacking = dishes.filter((dish) => !has(dish)).length;
    const points = dishes.length > 0 ? out_of - Math.ceil((out_of * lacking) / dishes.length) : 0;
    return { factor, points, out_of, action: `${what} for ${lacking} of ${dishes.length} dishes.` };
  };
  // Diets and allergens weigh most, since a diner cannot guess them.
  const rated = [
    rate(
      "allergens",
      30,
      `Declare allergens (${WAYS_TO_SAY_NONE[format]})`,
      (dish) => dish.allergens !== null,
    ),
    rate(
      "diets",
      25,
      format === "menu_protocol" ? "Declare diets" : "Declare diets, suitable or not,",
      (dish) => dish.diets.length > 0 || dish.not_for !== undefined,
    ),
    rate("prices", 20, "Give a price", (dish) => (dish.price ?? dish.price_text) !== undefined),
    rate("descriptions", 15, "Give a description", (dish) => dish.description !== undefined),
    {
      factor: "hours" as const,
      points: dishes.length > 0 && content.hours.length > 0 ? HOURS_POINTS : 0,
      out_of: HOURS_POINTS,
      action: `${format === "csv" ? "A spreadsheet has no hours. In JSON, put" : "Put"} the menu in a Restaurant with opening hours.`,
    },
  ];
  const improvements = rated
    .map(({ points, out_of, action }) => ({ points: out_of - points, action }))
    .filter(({ points }) => points > 0)
    .toSorted((a, b) => b.points - a.points);
  return {
    dishes: dishes.length,
    score: rated.reduce((sum, { points }) => sum + points, 0),
    factors: rated.map(({ factor, points, out_of }) => ({ factor, points, out_of })),
    improvements: dishes.length > 0 ? improvements : [{ points: 100, action: "Add dishes." }],
  };
}
