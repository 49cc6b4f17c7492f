/** What programs are written against: tools, routes and settings. */
import { schemaBreaks } from "./schemas.ts";

export interface Surface {
  settings: string[];
  /** Prompts and their arguments, resources, and which tools need no sign-in. */
  offers: string[];
  /** As "GET /path/:". */
  routes: string[];
  tools: Record<string, { input: object; output: object }>;
}

const SHORTEST_SHARED = 150;

export function breaksOf(promised: Surface, now: Surface): string[] {
  const isServed = (route) =>
    now.routes.includes(route) || now.routes.includes(route.replace(/^\w+/, "ALL"));
  return [
    ...[
      ...promised.settings.filter((name) => !now.settings.includes(name)),
      ...promised.offers.filter((offer) => !now.offers.includes(offer)),
      ...promised.routes.filter((route) => !isServed(route)),
    ].map((name) => `${name} was removed`),
    ...Object.entries(promised.tools).flatMap(([name, tool]) =>
      now.tools[name]
        ? (["input", "output"] as const).flatMap((side) =>
            schemaBreaks(side, tool[side], now.tools[name][side], `${name}.${side}`),
          )
        : `${name} was removed`,
    ),
  ];
}

function mapValues(value, change) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(change);
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, change(one, key)]));
}

/** A property that is called "description" holds a schema, not text, and so it stays. */
export function withoutProse(schema: object) {
  const isProse = (key, value) => /^(?:description|title)$/.test(key) && typeof value === "string";
  return JSON.parse(
    JSON.stringify(schema, (key, value) => (isProse(key, value) ? undefined : value)),
  );
}

/** Tools share most of their schemas, so a repeat is written as the path of its first use. */
export function pack(surface: Surface) {
  const firstUses = new Map<string, string>();
  const visit = (value, path: string) => {
    const text = JSON.stringify(value);
    if (firstUses.has(text)) return { sameAs: firstUses.get(text) };
    if (text.length >= SHORTEST_SHARED) firstUses.set(text, path);
    return mapValues(value, (one, key) => visit(one, `${path}/${key}`));
  };
  return { ...surface, tools: mapValues(surface.tools, visit) };
}

export function unpack(packed): Surface {
  const visit = (value) =>
    value?.sameAs
      ? visit(value.sameAs.split("/").reduce((parent, key) => parent[key], packed.tools))
      : mapValues(value, visit);
  return visit(packed);
}
