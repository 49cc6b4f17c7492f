/** Takes out of a Menu Protocol menu the claims that nobody stands behind. */
import type { Diet, Dish } from "../../../../contract/menu.ts";
import { nonEmpty } from "../../../../support/lists.ts";
import { ALLERGY_DIETS } from "../../diets.ts";
import type { Approval, MenuContent, MenuProblem, UploadedMenu } from "../../model.ts";
import type { Graph, LocatedValue } from "../../structured/graph.ts";
import { canDeclareNoAllergens, forgetNoAllergens } from "../../trust.ts";

/** If the parts of a document disagree, the weaker mark counts. */
export function readMark(graph: Graph, ...nodes: LocatedValue[]): Approval["mark"] {
  const statuses = nodes.flatMap(
    (node) => graph.text(node, "verification_status")?.toLowerCase() ?? [],
  );
  if (statuses.some((one) => one === "menu_indexed" || one === "discovered")) return "scraped";
  return statuses.length > 0 && statuses.every((one) => one === "verified")
    ? "verified"
    : undefined;
}

function dropAllergyDiets(dish: Dish): Dish {
  const keep = (diets: Diet[] = []): Diet[] => diets.filter((one) => !ALLERGY_DIETS.includes(one));
  return {
    ...dish,
    diets: keep(dish.diets),
    choices: dish.choices?.map((choice) => ({ ...choice, diets: nonEmpty(keep(choice.diets)) })),
  };
}

export function limitClaims(
  menu: MenuContent & { approval: Approval },
  keys: string[],
  problems: MenuProblem[],
): UploadedMenu {
  const warn = (message: string): number => problems.push({ path: "$", message, isWarning: true });
  const isScraped = menu.approval.mark === "scraped";
  const canSayNone = canDeclareNoAllergens(menu.approval, keys);
  const all = menu.sections.flatMap(({ dishes }) => dishes);
  const empty = all.filter(({ allergens }) => allergens?.length === 0).length;
  if (!canSayNone && empty > 0)
    warn(
      `An empty list of allergens is read as unknown, for ${empty} of ${all.length} dishes. It means "none" only in a menu that is signed with a trusted key or has verification_status "verified".`,
    );
  if (isScraped)
    warn(
      `The menu is marked as scraped, so these diets are left out: ${ALLERGY_DIETS.join(", ")}.`,
    );

  const sections = menu.sections.map(({ name, dishes }) => ({
    name,
    dishes: dishes
      .map((dish) => (canSayNone ? dish : forgetNoAllergens(dish)))
      .map((dish) => (isScraped ? dropAllergyDiets(dish) : dish)),
  }));
  return { ...menu, sections };
}
