/** Opening hours and offers, from a restaurant's node. */
import type { OpeningHours, RestaurantOffer } from "../../../contract/restaurant.ts";
import { WEEKDAYS } from "../../../input/dates.ts";
import { isDated, isOpen } from "../hours/current.ts";
import { parseDays, parseHours, parseTimeRange } from "../hours/parse.ts";
import type { MenuProblem } from "../model.ts";
import { type Graph, isObject, type LocatedValue, stripSchemaPrefix } from "./graph.ts";

const MAX_HOURS_ENTRIES = 28;
const MAX_OFFERS = 8;
const UNREADABLE_HOURS = 'These hours cannot be read. Write them like "Mo-Fr 11:00-22:00".';

function readValidity(
  graph: Graph,
  node: LocatedValue,
): Pick<OpeningHours, "valid_from" | "valid_through"> {
  const date = (...names: string[]): string | undefined =>
    names.map((name) => graph.text(node, name)?.slice(0, 10)).find(Boolean);
  return {
    valid_from: date("validFrom", "availabilityStarts"),
    valid_through: date("validThrough", "availabilityEnds", "priceValidUntil"),
  };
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

export function readOffers(graph: Graph, restaurant: LocatedValue): RestaurantOffer[] {
  const offers = graph.get(restaurant, "makesOffer", "offers").flatMap((node) => {
    const description = graph.text(node, "description", 200);
    const name = graph.text(node, "name", 120) ?? description;
    return name
      ? {
          name,
          description: description === name ? undefined : description,
          ...readValidity(graph, node),
        }
      : [];
  });
  return offers.slice(0, MAX_OFFERS);
}
