/** Puts the readings of a site's pages together as one menu, within what can be stored. */
import type { Dish, MenuMethod, MenuText, Section } from "../../../contract/menu.ts";
import { nonEmpty } from "../../../support/lists.ts";
import { fold, joinParts, truncate } from "../../../support/text.ts";
import type { VenueAddress } from "../addresses.ts";
import { isContradicted } from "../diets.ts";
import { hasOverlap, isDated } from "../hours/current.ts";
import { onlyIntroduces } from "../menu-words.ts";
import { MAX_DISHES, type MenuContent, type StoredMenu } from "../model.ts";
import { readMenu } from "../structured/read-menu.ts";
import {
  countDishes,
  givesMenu,
  givesWholeMenu,
  listOnwardLinks,
  type PageReading,
} from "./read-page.ts";

/** Together these keep a menu under the 2 MB that one stored value may have. */
const MAX_DISH_BYTES = 1_200_000;
const MAX_TEXT_CHARACTERS = 100_000;
const MAX_ROW_LENGTH = 500;

export type AssembledMenu = MenuContent & Pick<StoredMenu, "url" | "method" | "texts" | "cutBy">;

/** A dish's labels on the page count where its markup declares nothing, and every copy agrees. */
function addShownLabels(sections: Section[], pages: PageReading[]): Section[] {
  const shown = Map.groupBy(
    pages.flatMap(({ alsoShown }) => alsoShown.flatMap(({ dishes }) => dishes)),
    ({ name }) => fold(name),
  );
  const counts = Map.groupBy(
    sections.flatMap(({ dishes }) => dishes),
    ({ name }) => fold(name),
  );
  const addLabels = (dish: Dish): Dish => {
    const [first, ...others] = shown.get(fold(dish.name)) ?? [];
    const isSure = others.length + 1 >= (counts.get(fold(dish.name))?.length ?? 0);
    if (!first || !isSure || dish.diets.length > 0 || dish.not_for || dish.allergens) return dish;
    const diets = first.diets.filter(
      (diet) =>
        others.every((one) => one.diets.includes(diet)) && !isContradicted(diet, first.allergens),
    );
    return { ...dish, diets, allergens: others.length === 0 ? first.allergens : null };
  };
  return sections.map(({ name, dishes }) => ({ name, dishes: dishes.map(addLabels) }));
}

/** A home page's dishes are a selection, so those that a menu page has too are left out. */
function listBlockSections(pages: PageReading[], markedUp: Section[]): Section[] {
  const onMenus = [...markedUp, ...pages.flatMap((page) => (page.isMenuPage ? page.sections : []))];
  const names = new Set(onMenus.flatMap(({ dishes }) => dishes.map(({ name }) => fold(name))));
  const hasSeveral = pages.filter(givesMenu).length > 1;
  const seen = new Set(markedUp.map(({ dishes }) => JSON.stringify(dishes)));
  return pages
    .toSorted((a, b) => Number(b.isMenuPage) - Number(a.isMenuPage))
    .flatMap(({ sections, isMenuPage, title }) => {
      const menu = hasSeveral && isMenuPage && !/^(?:our )?menus?$/i.test(title) && title;
      const own = sections.flatMap(({ name, dishes }) => {
        const kept = dishes.filter((dish) => isMenuPage || !names.has(fold(dish.name)));
        if (kept.length === 0 || seen.has(JSON.stringify(kept))) return [];
        const isNamed = menu && fold(name).includes(fold(menu));
        const path = isNamed ? name : joinParts(" / ", [menu, (name !== "Menu" || !menu) && name]);
        return { name: truncate(path, 200), dishes: kept };
      });
      for (const { dishes } of own) seen.add(JSON.stringify(dishes));
      // Some pages hold the whole menu twice, once for each size of screen.
      return [...new Map(own.map((section) => [JSON.stringify(section), section])).values()];
    });
}

function limitDishes(sections: Section[]): Section[] {
  const encoder = new TextEncoder();
  let [count, bytes] = [0, 0];
  return sections.flatMap(({ name, dishes }) => {
    const kept = dishes.filter((dish) => {
      count += 1;
      bytes += count > MAX_DISHES ? 0 : encoder.encode(name + JSON.stringify(dish)).length;
      return count <= MAX_DISHES && bytes <= MAX_DISH_BYTES;
    });
    return kept.length > 0 ? { name, dishes: kept } : [];
  });
}

/** Breaks a long row at spaces, so that every line fits a page of a result. */
function wrapRow(row: string): string[] {
  const pieces = row
    .slice(0, MAX_TEXT_CHARACTERS + 1)
    .match(new RegExp(`\\S.{0,${MAX_ROW_LENGTH}}(?= |$)|\\S{1,${MAX_ROW_LENGTH}}`, "gu"));
  return pieces ?? [];
}

function listTexts(pages: PageReading[]): { texts: MenuText[]; isCut: boolean } {
  const hasMenu = pages.some(givesWholeMenu);
  const withText = pages.filter((page) => {
    const { rows } = page;
    if (rows.length === 0 || onlyIntroduces(rows, listOnwardLinks(page).length)) return false;
    return !hasMenu || givesWholeMenu(page);
  });
  let room = MAX_TEXT_CHARACTERS;
  const texts = [...new Map(withText.map((page) => [page.rows.join("\n"), page])).values()].flatMap(
    ({ title, url, rows }) => {
      const kept = rows.flatMap((row) =>
        room < 0 ? [] : wrapRow(row).filter((line) => (room -= line.length + 1) >= 0),
      );
      return kept.length > 0
        ? { title: title || "Menu", url: url.href, text: kept.join("\n") }
        : [];
    },
  );
  return { texts, isCut: room < 0 };
}

/** The page that gave the most, by dishes or else by text, and how it was read. */
function findMainSource(pages: PageReading[]): { url: string; method: MenuMethod } | undefined {
  const sources = pages.flatMap(({ url, structured, sections, rows, textMethod }) => [
    {
      url: url.href,
      method: structured?.method ?? "json_ld",
      dishes: countDishes(structured?.content.sections),
      rows: 0,
    },
    { url: url.href, method: "html" as const, dishes: countDishes(sections), rows: 0 },
    { url: url.href, method: textMethod, dishes: 0, rows: rows.length },
  ]);
  const [main] = sources.toSorted((a, b) => b.dishes - a.dishes || b.rows - a.rows);
  return main && main.dishes + main.rows > 0 ? { url: main.url, method: main.method } : undefined;
}

export function assembleMenu(all: PageReading[], venue: VenueAddress): AssembledMenu {
  const structured = readMenu(
    all.flatMap(({ documents }) => documents),
    venue,
  );
  // Where one page is this branch's, a page that describes only other branches is theirs.
  const hasOwnPage = all.some((page) => page.structured?.describes === "this_branch");
  const pages = all.filter(
    (page) => !hasOwnPage || page.structured?.describes !== "other_branches",
  );
  const markedUp = addShownLabels(structured.content.sections, pages);
  const found = [...markedUp, ...listBlockSections(pages, markedUp)];
  const sections = limitDishes(found);
  const { texts, isCut: isTextCut } = listTexts(pages);
  const isCut = structured.isCut || countDishes(sections) < countDishes(found);

  const { hours, offers } = structured.content;
  const isUsable = hours.length > 0 && !hasOverlap(hours.filter((one) => !isDated(one)));
  const mayBeOthers = structured.describes === "other_branches";
  const written = mayBeOthers ? undefined : pages.find((page) => page.hours.length > 0)?.hours;
  return {
    sections,
    hours: isUsable ? hours : (written ?? []),
    offers,
    texts: nonEmpty(texts),
    url: all[0]?.url.href,
    ...(sections.length + texts.length > 0 &&
      (findMainSource(pages) ?? { method: "json_ld" as const })),
    cutBy: isCut
      ? `It is over the limit of ${MAX_DISHES} dishes, or on their size or nesting.`
      : isTextCut
        ? `Its text is over the limit of ${MAX_TEXT_CHARACTERS} characters.`
        : undefined,
  };
}
