/** Turns a block of lines into a dish. */
import type { Dish } from "../../../../contract/menu.ts";
import { joinParts, truncate } from "../../../../support/text.ts";
import { isContradicted } from "../../diets.ts";
import { MAX_NAME, MAX_PRICE_TEXT } from "../../model.ts";
import { findCurrency, parsePrice } from "../../prices.ts";
import { trimSeparators } from "../line-prices.ts";
import type { Icon } from "../lines.ts";
import type { Block } from "./block.ts";
import {
  combine,
  type Declared,
  type Legend,
  offersChange,
  readLabels,
  takeDescriptionLabels,
  takeLabels,
} from "./labels.ts";
import { type Part, RANK } from "./parts.ts";

/** As in an icon's "Vegan dish". */
const ICON_WORD = / (?:dish|meal|item|icon|symbol)$/i;

/** The size that goes with each price: the line before it, or else the line after it. */
function findSizes({ parts, prices }: Block): (Part | undefined)[] {
  // With more sizes than prices, nothing says which size a price is for.
  if (parts.filter(({ kind }) => kind === "size").length > prices.length) return [];
  const getNeighbours = (step: number): (Part | undefined)[] =>
    prices.map((price) => parts[parts.indexOf(price) + step]);
  const sides = [getNeighbours(-1), getNeighbours(1)];
  return sides.find((side) => side.every((part) => part?.kind === "size")) ?? [];
}

function readPrice(block: Block): Pick<Dish, "price" | "price_text" | "currency"> {
  const sizes = findSizes(block);
  const written = block.prices.map(({ price, column, kind, words }, index) => {
    const heading = /price|cost|^[$£€]$/i.test(column ?? "") ? undefined : column;
    const from = kind === "price" && /^(?:from|starting at)$/i.test(words) && words;
    return joinParts(" ", [sizes[index]?.line.text ?? heading, from, price?.text]);
  });
  const [first, ...others] = block.prices.flatMap(({ price }) => price?.amounts ?? []);
  if (first === undefined) return {};
  const text = truncate([...new Set(written)].join(" / "), MAX_PRICE_TEXT);
  const isOne = others.length === 0 && !/^(?:from|starting|\d+ for )/i.test(text);
  const price = isOne ? parsePrice(first.replace(/(?<!\d)\.(?=\d\d$)/, "0.")) : undefined;
  // Ordering pages show 0 for a dish whose price depends on a choice.
  if (price === 0) return {};
  const price_text = price === undefined || text !== first ? text : undefined;
  return { price, price_text, currency: /\d/.test(first) ? findCurrency(first) : undefined };
}

/** A plain line often has the description too: "Burger – cheddar, pickles". */
function splitName({ rank }: Part, words: string): string[] {
  const isAllName = rank > RANK.marked && words.length <= (rank >= RANK.itemName ? MAX_NAME : 60);
  const joint = isAllName ? null : / [-–—|] |: |\.{3,}/.exec(words);
  if (!joint || joint.index < 3) return [words];
  return [words.slice(0, joint.index), words.slice(joint.index + joint[0].length)];
}

/** A label under "Available as:", or beside "+2", names a choice and not the dish as it is served. */
function isOption(label: Part, parts: Part[]): boolean {
  const index = parts.indexOf(label);
  const before = parts.slice(0, index).findLast(({ kind }) => kind !== "label")?.line.text ?? "";
  const next = parts[index + 1]?.line;
  return (
    (before.endsWith(":") && offersChange(before)) ||
    (next?.continuesRow === true && /^\(?\+/.test(next.text))
  );
}

function readDeclared(block: Block, icons: Icon[], legend: Legend): Declared[] {
  const { name, parts, range } = block;
  // Templates often hold every label, and hide those that do not apply.
  const isShown = ({ hiddenBy }: Pick<Icon, "hiddenBy">): boolean =>
    hiddenBy === name.line.context.hiddenBy;
  // With no element around the dish, a label on a row of its own could be the next dish's.
  const labels = parts.filter(
    (part) =>
      part.kind === "label" &&
      (range.kind === "element" || part.line.continuesRow) &&
      !isOption(part, parts),
  );
  return [
    ...labels.map(({ line }) => isShown(line.context) && readLabels(line.text, legend)),
    ...icons
      .filter(isShown)
      .map(
        ({ key, label }) =>
          legend.get(`icon ${key}`) ?? readLabels(label.replace(ICON_WORD, ""), legend),
      ),
  ].flatMap((declared) => declared || []);
}

/** `following` are the lines after the block that describe it. */
export function buildDish(block: Block, following: Part[], icons: Icon[], legend: Legend): Dish {
  const { name, parts, prices } = block;
  const getWords = (part: Part): (string | undefined)[] =>
    prices.includes(part) ? [part.words, part.after] : [part.line.text];
  const [nameWords = "", afterName] = getWords(name);
  const [title = "", ...subtitle] = splitName(name, nameWords);
  const sizes = findSizes(block);
  const rest = [...parts, ...following].filter(
    (part) =>
      part !== name &&
      part.words !== name.words &&
      !sizes.includes(part) &&
      (part.kind === "price" ? prices.length === 0 : part.kind !== "label"),
  );
  const texts = [...new Set([...subtitle, afterName, ...rest.flatMap(getWords)])];
  const named = takeLabels(title, legend);
  const described = takeDescriptionLabels(joinParts(" ", texts).slice(0, 1000), legend);
  const { diets, allergens } = combine([named, described, ...readDeclared(block, icons, legend)]);
  return {
    name: truncate((trimSeparators(named.text) || title).normalize("NFC"), 120),
    description:
      truncate(described.text.replace(/^[-–—|:,] ?/, "").normalize("NFC"), 300) || undefined,
    ...readPrice(block),
    diets: diets.filter((diet) => !isContradicted(diet, allergens)),
    allergens: allergens.length > 0 ? allergens : null,
  };
}
