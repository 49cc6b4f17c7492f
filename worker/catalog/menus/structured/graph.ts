/**
 * Reads JSON-LD as sites write it: lists or single values, `@graph`, `@id` references and prefixes.
 */
import { decodeHTML } from "entities/decode";
import { oneLine, truncate } from "../../../support/text.ts";

const MAX_DEPTH = 30;
const SCHEMA_PREFIX = /^(?:https?:\/\/(?:www\.)?schema\.org\/|schema:)/;
/**
 * These properties are merged across a node's definitions. Others are not, since two lists of
 * hours, say, would only contradict each other.
 */
const MERGED_PROPERTIES = /^hasMenu/;

/** A value, and where in its document it is. */
export interface LocatedValue {
  value: unknown;
  path: string;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function stripSchemaPrefix(name: string): string {
  return name.replace(SCHEMA_PREFIX, "");
}

function toList({ value, path }: LocatedValue): LocatedValue[] {
  if (Array.isArray(value))
    return value.map((item: unknown, index) => ({ value: item, path: `${path}[${index}]` }));
  return value === null || value === undefined ? [] : [{ value, path }];
}

function getValues({ value: node, path }: LocatedValue, name: string): LocatedValue[] {
  const entries = Object.entries(isObject(node) ? node : {});
  const [key, value] = entries.find(([candidate]) => stripSchemaPrefix(candidate) === name) ?? [];
  return toList({ value, path: `${path}.${key}` });
}

function getId({ value }: LocatedValue): unknown {
  return isObject(value) ? value["@id"] : value;
}

/** Returns the name and street number, which tell apart two things that a site gave the same id. */
function getIdentifyingValues(node: LocatedValue): (string | undefined)[] {
  const [address] = getValues(node, "address");
  const street = address && (getValues(address, "streetAddress")[0] ?? address).value;
  const name = getValues(node, "name")[0]?.value;
  return [
    name === undefined ? undefined : JSON.stringify(name),
    typeof street === "string" ? /\d+/.exec(street)?.[0] : undefined,
  ];
}

/**
 * Parses a block that may be only almost JSON: wrapped in a comment or CDATA, or with raw line
 * breaks or a trailing comma.
 */
export function parseBlock(text: string): unknown {
  const bare = text
    .replace(/^\s*(?:\/\/\s*|\/\*\s*)?(?:<!--|<!\[CDATA\[)(?:\s*\*\/)?/, "")
    .trim()
    .replace(/(?:\/\/|\/\*)? ?(?:-->|\]\]>)(?: ?\*\/)?$|;$/, "");
  const repaired = bare.replace(/\p{Cc}/gu, " ").replace(/("(?:[^"\\]|\\.)*")|,(?= *[}\]])/g, "$1");
  for (const candidate of [bare, repaired, decodeHTML(repaired)]) {
    try {
      return JSON.parse(candidate);
    } catch {
      // The next, more heavily repaired candidate may parse.
    }
  }
  return undefined;
}

export class Graph {
  /** Every object in the documents, outermost first. */
  readonly nodes: LocatedValue[] = [];
  /** Each id's definitions, the fullest first. */
  readonly #byId = new Map<string, LocatedValue[]>();
  /** The definitions that together make one node, keyed by the value of the fullest. */
  readonly #mergedDefinitions = new Map<unknown, LocatedValue[]>();
  /** Definitions that must stay separate, because the site uses their id for something else too. */
  readonly #withReusedId = new Set<unknown>();

  constructor(documents: unknown[]) {
    for (const value of documents) this.#index({ value, path: "$" }, 0);
    const countKeys = ({ value }: LocatedValue): number => Object.keys(value ?? {}).length;
    for (const [id, definitions] of this.#byId) {
      definitions.sort((a, b) => countKeys(b) - countKeys(a));
      this.#mergeDefinitions(definitions.filter((node) => getId(node) === id));
    }
  }

  /** A property's values, with references followed. The first of the names that is present counts. */
  get(node: LocatedValue, ...names: string[]): LocatedValue[] {
    const parts = this.#mergedDefinitions.get(node.value) ?? [node];
    for (const name of names) {
      const lists = parts.map((part) => getValues(part, name)).filter((list) => list.length > 0);
      const values =
        lists.length > 1 && MERGED_PROPERTIES.test(name)
          ? [...new Map(lists.flat().map((item) => [JSON.stringify(item.value), item])).values()]
          : (lists[0] ?? []);
      if (values.length > 0) return values.map((item) => this.#resolve(item));
    }
    return [];
  }

  /** Plain text on one line: no tags, no entities. */
  text(node: LocatedValue, name: string, length = 200): string | undefined {
    const [first] = this.get(node, name);
    const value = isObject(first?.value) ? first.value["@value"] : first?.value;
    if (typeof value !== "string" && typeof value !== "number") return undefined;
    const plain = decodeHTML(decodeHTML(String(value).slice(0, 5000))).replace(
      /<\/?[a-z][^<>]*>/gi,
      " ",
    );
    return truncate(oneLine(plain).normalize("NFC"), length) || undefined;
  }

  hasType(node: LocatedValue, type: RegExp): boolean {
    return this.get(node, "@type").some(
      ({ value }) => typeof value === "string" && type.test(stripSchemaPrefix(value)),
    );
  }

  /** A node with several definitions is returned once. */
  findByType(type: RegExp): LocatedValue[] {
    return [
      ...new Map(
        this.nodes
          .filter((node) => this.hasType(node, type))
          .map((node) => this.#resolve(node))
          .map((node) => [node.value, node]),
      ).values(),
    ];
  }

  /** Definitions under one id are one node, unless the site has reused the id. */
  #mergeDefinitions(definitions: LocatedValue[]): void {
    const [fullest, second] = definitions;
    if (!fullest || !second) return;
    const identities = definitions.map(getIdentifyingValues);
    const differ = [0, 1].some(
      (position) => new Set(identities.flatMap((one) => one[position] ?? [])).size > 1,
    );
    const identified = definitions.filter((_, index) => identities[index]?.some(Boolean));
    // Lunch and dinner can have different dishes of one name, and merging them could give one the
    // other's diets.
    const isDish = definitions.some((node) => this.hasType(node, /^MenuItem$|^MenuSection$/));
    if (differ || isDish) for (const { value } of identified) this.#withReusedId.add(value);
    else this.#mergedDefinitions.set(fullest.value, definitions);
  }

  #resolve(item: LocatedValue): LocatedValue {
    const id = getId(item);
    // "#menu" and "https://site/#menu" are one node; a bare string is a reference only to a defined one.
    if (typeof id !== "string" || this.#withReusedId.has(item.value)) return item;
    const definitions =
      this.#byId.get(id) ??
      (id.includes("#") ? this.#byId.get(id.slice(id.indexOf("#"))) : undefined);
    const isNamed = getValues(item, "name").length > 0;
    return definitions?.find((one) => !isNamed || getId(one) === id) ?? item;
  }

  #index(located: LocatedValue, depth: number): void {
    if (depth > MAX_DEPTH) return;
    for (const item of toList(located)) {
      if (Array.isArray(item.value)) this.#index(item, depth + 1);
      if (!isObject(item.value)) continue;
      this.nodes.push(item);
      const id = getId(item);
      if (typeof id === "string" && Object.keys(item.value).length > 1) {
        for (const name of new Set([id, id.slice(Math.max(0, id.indexOf("#")))])) {
          const definitions = this.#byId.get(name) ?? [];
          definitions.push(item);
          this.#byId.set(name, definitions);
        }
      }
      for (const [key, value] of Object.entries(item.value))
        this.#index({ value, path: `${item.path}.${key}` }, depth + 1);
    }
  }
}
