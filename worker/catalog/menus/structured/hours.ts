/** Opening hours and offers, from a restaurant's node. */
import type { OpeningHours } from "../../../contract/restaurant.ts";
import { WEEKDAYS } from "../../../input/dates.ts";
import { hasReadableDates } from "../../offers/validity.ts";
import { isDated, isOpen } from "../hours/current.ts";
import { parseDays, parseHours, parseTimeRange } from "../hours/parse.ts";
import type { HeldOffer, MenuProblem } from "../model.ts";
import { describeUnavailable } from "../yes-or-no.ts";
import { isOnSale } from "./declarations.ts";
import { type Graph, isObject, type LocatedValue, stripSchemaPrefix } from "./graph.ts";

const MAX_HOURS_ENTRIES = 28;
const MAX_OFFERS = 50;
const UNREADABLE_HOURS = 'These hours cannot be read. Write them like "Mo-Fr 11:00-22:00".';

function readLimits(graph: Graph, node: LocatedValue): (string | undefined)[] {
  return [
    ["validFrom", "availabilityStarts"],
    ["validThrough", "availabilityEnds", "priceValidUntil"],
  ].map((names) => names.map((name) => graph.text(node, name, 40)).find(Boolean));
}

function readValidity(
  graph: Graph,
  node: LocatedValue,
): Pick<OpeningHours, "valid_from" | "valid_through"> {
  const [valid_from, valid_through] = readLimits(graph, node).map((text) => text?.slice(0, 10));
  return { valid_from, valid_through };
}

export function readHours(
  graph: Graph,
  restaurant: LocatedValue,
  problems: MenuProblem[],
): OpeningHours[] {
  const toHours = (
    path: string,
    days: string[],
    from: string | undefined,
    to: string | undefined,
  ): OpeningHours[] => {
    const [opens, closes] = parseTimeRange(from, to);
    if (days.length > 0 && opens && closes) return [{ days, opens, closes }];
    problems.push({ path, message: UNREADABLE_HOURS });
    return [];
  };
  const specified = graph.get(restaurant, "openingHoursSpecification").flatMap((node) => {
    const names = graph
      .get(node, "dayOfWeek")
      .map(({ value }) => (isObject(value) ? value["@id"] : value));
    const days = names.flatMap((name) =>
      typeof name === "string" ? parseDays(stripSchemaPrefix(name)) : [],
    );
    const validity = readValidity(graph, node);
    const applying = names.length === 0 && isDated(validity) ? [...WEEKDAYS] : days;
    return toHours(node.path, applying, graph.text(node, "opens"), graph.text(node, "closes"))
      .map((hours) => ({ ...hours, ...validity }))
      .filter((hours) => isOpen(hours) || isDated(hours));
  });
  if (specified.some((hours) => !isDated(hours))) return specified.slice(0, MAX_HOURS_ENTRIES);

  const written = graph.get(restaurant, "openingHours").flatMap(({ value, path }) => {
    const hours = typeof value === "string" ? parseHours(value.slice(0, 1000)) : [];
    if (!hours) problems.push({ path, message: UNREADABLE_HOURS });
    return [hours];
  });
  // With one day's hours missing, that day would look closed.
  if (written.includes(undefined)) return specified.slice(0, MAX_HOURS_ENTRIES);
  const usual = written.flatMap((hours) => hours ?? []);
  return [...specified, ...usual.filter(isOpen)].slice(0, MAX_HOURS_ENTRIES);
}

export function readOffers(
  graph: Graph,
  restaurant: LocatedValue,
  problems: MenuProblem[],
): HeldOffer[] {
  const warn = ({ path }: LocatedValue, message: string): number =>
    problems.push({ path, message, isWarning: true });
  const offers = graph.get(restaurant, "makesOffer", "offers").flatMap((node) => {
    const description = graph.text(node, "description", 200);
    const name = graph.text(node, "name", 120) ?? description;
    if (!name) return [];
    const [starts_at, ends_at] = readLimits(graph, node).map((text) =>
      text?.includes(":") ? text : undefined,
    );
    const offer = {
      name,
      description: description === name ? undefined : description,
      type: graph.text(node, "category", 40),
      ...readValidity(graph, node),
      starts_at,
      ends_at,
    };
    if (!hasReadableDates(offer))
      warn(
        node,
        "This offer's dates cannot be read, so it is never shown. Write them like 2036-03-05.",
      );
    if (isOnSale(graph, node, [])) return offer;
    warn(node, describeUnavailable(name));
    return [];
  });
  if (offers.length > MAX_OFFERS) warn(restaurant, `Only the first ${MAX_OFFERS} offers are kept.`);
  return offers.slice(0, MAX_OFFERS);
}
