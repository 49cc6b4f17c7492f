/** Recognises a Menu Protocol v1 document, whose items are one flat list beside its categories. */
import { isObject, type LocatedValue } from "../../structured/graph.ts";

export interface LocatedObject extends LocatedValue {
  value: Record<string, unknown>;
}

export interface ProtocolParts {
  root: LocatedObject;
  restaurant: LocatedObject;
  menu: LocatedObject;
  categories: LocatedObject[];
  items: LocatedObject[];
}

/** Anything else counts as an empty object, whose missing fields are then reported. */
export function toObject(value: unknown): Record<string, unknown> {
  return isObject(value) ? value : {};
}

function getChild({ value, path }: LocatedObject, key: string): LocatedObject {
  return { value: toObject(value[key]), path: `${path}.${key}` };
}

function listChildren({ value, path }: LocatedObject, key: string): LocatedObject[] {
  return [value[key] ?? []]
    .flat()
    .map((item, index) => ({ value: toObject(item), path: `${path}.${key}[${index}]` }));
}

export function findProtocolParts(document: unknown): ProtocolParts | undefined {
  const root =
    Array.isArray(document) && document.length === 1
      ? { value: toObject(document[0]), path: "$[0]" }
      : { value: toObject(document), path: "$" };
  const menu = isObject(root.value.menu) ? getChild(root, "menu") : root;
  const items = listChildren(menu, "items");
  const isProtocol =
    items.some(({ value }) => "category_id" in value) ||
    (items.length > 0 && ("domain" in root.value || "verification_status" in root.value));
  if (!isProtocol) return undefined;
  const restaurant = getChild(root, "restaurant");
  return { root, restaurant, menu, categories: listChildren(menu, "categories"), items };
}
