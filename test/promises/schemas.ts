/** Whether a change to a JSON Schema breaks a program that was written against the old one. */
import { isDeepStrictEqual } from "node:util";

/** An input may only accept more than it did. An output may only guarantee more. */
type Side = "input" | "output";

const FLOORS = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"];
const CEILINGS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];
const STRUCTURE = ["type", "enum", "const", "properties", "required", "items"];
const UNDERSTOOD = new Set([...FLOORS, ...CEILINGS, ...STRUCTURE, "additionalProperties"]);

/** A schema as alternatives of one type each. `false` has none. */
function variantsOf(schema = true) {
  if (typeof schema === "boolean") return schema ? [{}] : [];
  const { anyOf, oneOf, ...rest } = schema;
  const members = anyOf ?? oneOf;
  if (members) return members.flatMap((member) => variantsOf({ ...rest, ...member }));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

function isWithin(inner: string | undefined, outer: string | undefined) {
  return outer === undefined || inner === outer || (inner === "integer" && outer === "number");
}

const valuesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);

/** An output may gain a value, such as a new reason. To lose one would let a rename through. */
function valueBreaks(side: Side, old, now): string[] {
  const [before, after] = [valuesOf(old), valuesOf(now)];
  if (before && after)
    return before.filter((one) => !after.includes(one)).map((one) => `lost the value ${one}`);
  if (side === "input") return after ? ["now takes only listed values"] : [];
  return before ? ["no longer keeps to listed values"] : [];
}

function limitBreaks(side: Side, old, now): string[] {
  const [inner, outer] = side === "input" ? [old, now] : [now, old];
  // Any other keyword, such as a pattern, cannot be ordered, so a change to it counts as a break.
  const others = Object.keys(outer).filter((key) => !UNDERSTOOD.has(key) && key !== "default");
  return [
    ...FLOORS.filter((key) => (inner[key] ?? -Infinity) < outer[key]),
    ...CEILINGS.filter((key) => (inner[key] ?? Infinity) > outer[key]),
    ...others.filter((key) => !isDeepStrictEqual(inner[key], outer[key])),
    ...("default" in old && !isDeepStrictEqual(old.default, now.default) ? ["default"] : []),
  ].map((key) => `changed its ${key}`);
}

function memberBreaks(side: Side, old, now, path: string): string[] {
  const [before, after] = [old.required ?? [], now.required ?? []];
  const required =
    side === "input"
      ? after.filter((name) => !before.includes(name)).map((name) => `${name} is now required`)
      : before.filter((name) => !after.includes(name)).map((name) => `${name} may now be absent`);
  const properties = Object.entries(old.properties ?? {}).flatMap(([name, schema]) =>
    now.properties?.[name]
      ? schemaBreaks(side, schema, now.properties[name], `${path}.${name}`)
      : `${path}.${name} was removed`,
  );
  const contents = Object.entries({ items: "[]", additionalProperties: ".*" }).flatMap(
    ([key, suffix]) =>
      key in old || key in now ? schemaBreaks(side, old[key], now[key], path + suffix) : [],
  );
  return [...required.map((problem) => `${path}.${problem}`), ...properties, ...contents];
}

export function schemaBreaks(side: Side, old, now, path: string): string[] {
  const [inner, outer] = (side === "input" ? [old, now] : [now, old]).map((one) => variantsOf(one));
  return inner.flatMap((variant) => {
    const [fewest] = outer
      .filter(({ type }) => isWithin(variant.type, type))
      .map((match) => {
        const [before, after] = side === "input" ? [variant, match] : [match, variant];
        const own = [...valueBreaks(side, before, after), ...limitBreaks(side, before, after)];
        return [
          ...own.map((problem) => `${path} ${problem}`),
          ...memberBreaks(side, before, after, path),
        ];
      })
      .toSorted((a, b) => a.length - b.length);
    const change = side === "input" ? "no longer takes" : "may now be";
    return fewest ?? `${path} ${change} ${variant.type ?? "anything"}`;
  });
}
