/** Splits a menu into pages that fit a tool's result. */
import type { AdaptedDish, MenuText, Section } from "../../contract/menu.ts";

/** This leaves room for the rest of the result. */
const MAX_PAGE_BYTES = 9000;

export interface MenuPage {
  sections: Section[];
  adapted: AdaptedDish[];
  lines: string[];
}

const encoder = new TextEncoder();

function measure(value: unknown): number {
  return encoder.encode(JSON.stringify(value)).length + 1;
}

/** Dishes come first, then those that need a choice, then text. A long section or text goes on over several pages. */
export function paginate(
  sections: Section[],
  texts: MenuText[],
  adapted: AdaptedDish[] = [],
): MenuPage[] {
  const pages: MenuPage[] = [];
  let page: MenuPage = { sections: [], adapted: [], lines: [] };
  let bytes = Infinity;
  const reserve = (size: number): void => {
    if (bytes + size > MAX_PAGE_BYTES) {
      page = { sections: [], adapted: [], lines: [] };
      pages.push(page);
      bytes = 0;
    }
    bytes += size;
  };

  for (const { name, dishes } of sections) {
    let current: Section | undefined;
    for (const dish of dishes) {
      reserve(measure(current ? dish : { name, dishes: [dish] }));
      if (!current || page.sections.length === 0) {
        current = { name, dishes: [] };
        page.sections.push(current);
      }
      current.dishes.push(dish);
    }
  }
  for (const dish of adapted) {
    reserve(measure(dish));
    page.adapted.push(dish);
  }
  for (const { title, text } of texts) {
    for (const line of [`# ${title}`, ...text.split("\n")]) {
      reserve(measure(line));
      page.lines.push(line);
    }
  }
  return pages;
}
