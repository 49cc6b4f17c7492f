/** Which dishes suit a diet only when ordered with one of their choices. */
import type { Choice, Diet, Dish } from "../../contract/menu.ts";
import { ALLERGY_DIETS, judgeSuitability } from "./diets.ts";

/** Adding bacon may be declared only as "not vegetarian", and it ends vegan too. */
const NEEDED_FOR_VEGAN: Diet[] = ["vegetarian", "dairy_free"];

/**
 * A choice changes the diets that it names and leaves the rest. For an allergy, silence is not
 * enough: the vegan cheese on a nut-free pizza may be made of cashews.
 */
function listDietsWith(dish: Dish, { diets = [], not_for = [] }: Choice): Diet[] {
  const endsVegan = not_for.some((one) => NEEDED_FOR_VEGAN.includes(one));
  const ended: Diet[] = [...not_for, ...ALLERGY_DIETS, ...(endsVegan ? ["vegan" as const] : [])];
  const kept = dish.diets.filter((one) => !ended.includes(one));
  return [...kept, ...diets];
}

/**
 * The dish with `only_with`, if it does not suit as served but does with a choice. Choices are
 * never combined, since nothing says that two can be ordered together.
 */
export function adaptToDiets<T extends Dish>(
  dish: T,
  wanted: Diet[],
): (T & { only_with: string[] }) | undefined {
  if (judgeSuitability(dish, wanted) === "suits") return undefined;
  const only_with = (dish.choices ?? [])
    .filter((choice) => wanted.every((one) => listDietsWith(dish, choice).includes(one)))
    .map(({ name }) => name);
  return only_with.length > 0 ? { ...dish, only_with } : undefined;
}
