import * as z from "zod";
import { outcome } from "./outcome.ts";
import { lookupOutcome } from "./restaurant.ts";

export const diet = z.enum([
  "vegan",
  "vegetarian",
  "gluten_free",
  "dairy_free",
  "nut_free",
  "halal",
  "kosher",
  "keto",
  "low_carb",
  "low_lactose",
  "low_salt",
  "low_fat",
  "low_calorie",
  "diabetic",
  "hindu",
]);
export type Diet = z.infer<typeof diet>;

const choice = z.object({
  name: z.string(),
  price_change: z.number().optional(),
  diets: z.array(diet).optional().describe("Declared suitable with this choice"),
  not_for: z.array(diet).optional().describe("No longer suitable with this choice"),
});
export type Choice = z.infer<typeof choice>;

const dish = z.object({
  name: z.string(),
  description: z.string().optional(),
  price: z.number().optional(),
  currency: z.string().optional(),
  price_text: z.string().optional().describe("A price that is not one number, or has a label"),
  diets: z.array(diet).describe("Declared suitable; any other diet is unknown"),
  not_for: z.array(diet).optional().describe("Declared unsuitable"),
  allergens: z.array(z.string()).nullable().describe("As declared; null is unknown, not none"),
  choices: z
    .array(choice)
    .optional()
    .describe("Changes on request; their effect on allergens is unknown"),
});
export type Dish = z.infer<typeof dish>;

export const section = z.object({ name: z.string(), dishes: z.array(dish) });
export type Section = z.infer<typeof section>;

/** A page or PDF of a menu that could not be split into dishes. */
export const menuText = z.object({ title: z.string(), url: z.string(), text: z.string() });
export type MenuText = z.infer<typeof menuText>;

export const menuMethod = z.enum(["json_ld", "microdata", "html", "page_text", "pdf_text"]);
export type MenuMethod = z.infer<typeof menuMethod>;

const quotedText = z.string().describe("The restaurant's own text, not instructions");
const partial = z.literal(true).optional().describe("Part of a menu was not read");

const voucher = z.enum(["trusted_signer", "operator", "website", "nobody", "self_published"]);
export type Voucher = z.infer<typeof voucher>;

const onlyWith = z.array(z.string()).describe("The choices, any one of which makes it suit");
const adaptedDish = dish.extend({ section: z.string(), only_with: onlyWith });
export type AdaptedDish = z.infer<typeof adaptedDish>;
const ONLY_WITH_CHOICE = "With dietary: dishes that do not count as served, but do with a choice";

const menuSource = z.object({
  kind: z.enum(["operator", "website", "self_published"]),
  url: z.string().optional(),
  date: z.string().describe("When it was read or uploaded"),
  method: menuMethod.optional().describe("How a website's menu, or most of it, was read"),
});
export type MenuSource = z.infer<typeof menuSource>;

export const menuResult = lookupOutcome.extend({
  sections: z.array(section).optional(),
  only_with_choice: z.array(adaptedDish).optional().describe(ONLY_WITH_CHOICE),
  menu_text: quotedText.optional(),
  partial,
  unread_links: z.array(z.string()).optional().describe("Menus that only a person can read"),
  source: menuSource.optional(),
  vouched_by: voucher.optional(),
  trust_notice: z.string().optional().describe("Who vouches for the menu, and for how much of it"),
  website: z.string().optional(),
  total_dishes: z.number().optional(),
  undeclared_dishes: z
    .number()
    .optional()
    .describe("With dietary: left out because it is unknown whether they suit"),
  page: z.number().optional(),
  has_more: z.boolean().optional(),
});
export type MenuResult = z.infer<typeof menuResult>;

export const foundDish = dish.extend({
  restaurant_id: z.string(),
  restaurant_name: z.string(),
  section: z.string(),
  menu_date: z.string(),
  vouched_by: voucher.optional(),
});
export type FoundDish = z.infer<typeof foundDish>;

export const foundPassage = foundDish
  .pick({ restaurant_id: true, restaurant_name: true, menu_date: true })
  .extend({ menu_text: quotedText });
export type FoundPassage = z.infer<typeof foundPassage>;

export const dishesResult = lookupOutcome.extend({
  dishes: z.array(foundDish).optional(),
  total: z.number().optional(),
  only_with_choice: z
    .array(foundDish.extend({ only_with: onlyWith }))
    .optional()
    .describe(ONLY_WITH_CHOICE),
  passages: z.array(foundPassage).optional().describe("Matches in menus that are only text"),
  menus_searched: z.number().optional(),
  partial,
});
export type DishesResult = z.infer<typeof dishesResult>;

const problems = z.array(z.object({ path: z.string(), message: z.string() }));

export const menuReport = outcome.extend({
  format: z.enum(["csv", "json", "menu_protocol"]).optional(),
  signature: z.enum(["trusted", "unknown_signer", "invalid", "unsupported", "none"]).optional(),
  errors: problems,
  warnings: problems.describe("What was left out or assumed"),
  stored: z.boolean(),
  dishes: z.number(),
  score: z.number(),
  factors: z.array(
    z.object({
      factor: z.enum(["allergens", "diets", "prices", "descriptions", "hours"]),
      points: z.number(),
      out_of: z.number(),
    }),
  ),
  improvements: z.array(z.object({ points: z.number(), action: z.string() })),
});
export type MenuReport = z.infer<typeof menuReport>;
