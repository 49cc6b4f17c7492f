/** JSON-LD as it is found: lists or single values, `@graph`, references by `@id`, and prefixes. */
import { decodeHTML } from "entities/decode";
import { oneLine, truncate } from "../../support/text.ts";

const DEEPEST = 30;
const SCHEMA_PREFIX = /^(?:https?:\/\/(?:www\.)?schema\.org\/|schema:)/;

/** A value, and where in its document it is. */
export interface Located {
  value: unknown;
  path: string;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function withoutPrefix(name: string): string {
  return name.replace(SCHEMA_PREFIX, "");
}

function spread({ value, path }: Located): Located[] {
  if (Array.isArray(value))
    return value.map((item: unknown, index) => ({ value: item, path: `${path}[${index}]` }));
  return value === null || value === undefined ? [] : [{ value, path }];
}

/** A block that is almost JSON: in a comment or CDATA, with raw line breaks or a trailing comma. */
export function parseBlock(text: string): unknown {
  const bare = text
    .replace(/^\s*(?:\/\/\s*|\/\*\s*)?(?:<!--|<!\[CDATA\[)(?:\s*\*\/)?/, "")
    .trim()
    .replace(/(?:\/\/|\/\*)? ?(?:-->|\]\]>)(?: ?\*\/)?$|;$/, "");
  const mended = bare.replace(/\p{Cc}/gu, " ").replace(/("(?:[^"\\]|\\.)*")|,(?= *[}\]])/g, "$1");
  for (const candidate of [bare, mended, decodeHTML(mended)]) {
    try {
      return JSON.parse(candidate);
    } catch {
      // The next spelling may parse.
    }
  }
  return undefined;
}

export class Graph {
  /** Every object in the documents, outermost first. */
  readonly nodes: Located[] = [];
  readonly #byId = new Map<string, Located>();

  constructor(documents: unknown[]) {
    for (const value of documents) this.#index({ value, path: "$" }, 0);
  }

  /** A property's values, with references followed. The first of the names that is present counts. */
  get(node: Located, ...names: string[]): Located[] {
    if (!isObject(node.value)) return [];
    const entries = Object.entries(node.value);
    for (const name of names) {
      const [key, value] = entries.find(([candidate]) => withoutPrefix(candidate) === name) ?? [];
      const values = spread({ value, path: `${node.path}.${key}` });
      if (values.length > 0) return values.map((item) => this.#follow(item));
    }
    return [];
  }

  /** Plain text on one line: no tags, no entities. */
  text(node: Located, name: string, length = 200): string | undefined {
    const [first] = this.get(node, name);
    const value = isObject(first?.value) ? first.value["@value"] : first?.value;
    if (typeof value !== "string" && typeof value !== "number") return undefined;
    const plain = decodeHTML(decodeHTML(String(value).slice(0, 5000))).replace(
      /<\/?[a-z][^<>]*>/gi,
      " ",
    );
    return truncate(oneLine(plain).normalize("NFC"), length) || undefined;
  }

  is(node: Located, type: RegExp): boolean {
    return this.get(node, "@type").some(
      ({ value }) => typeof value === "string" && type.test(withoutPrefix(value)),
    );
  }

  /** The fullest definition under each `@id` stands for the rest. */
  ofType(type: RegExp): Located[] {
    return [
      ...new Map(
        this.nodes
          .filter((node) => this.is(node, type))
          .map((node) => this.#follow(node))
          .map((node) => [node.value, node]),
      ).values(),
    ];
  }

  #follow(item: Located): Located {
    const { value } = item;
    // "#menu" and "https://site/#menu" are one node; a bare string is a reference only to a defined one.
    const id = isObject(value) ? value["@id"] : value;
    const target =
      typeof id === "string"
        ? (this.#byId.get(id) ??
          (id.includes("#") ? this.#byId.get(id.slice(id.indexOf("#"))) : undefined))
        : undefined;
    // Sites reuse one id for many dishes, so a node with a name of its own is never replaced.
    return target &&
      !(isObject(value) && "name" in value && this.is(item, /^MenuItem$|^MenuSection$/))
      ? target
      : item;
  }

  #index(located: Located, depth: number): void {
    if (depth > DEEPEST) return;
    for (const item of spread(located)) {
      if (Array.isArray(item.value)) this.#index(item, depth + 1);
      if (!isObject(item.value)) continue;
      this.nodes.push(item);
      const id = item.value["@id"];
      const size = Object.keys(item.value).length;
      for (const name of typeof id === "string" && size > 1
        ? [id, ...(id.includes("#") ? [id.slice(id.indexOf("#"))] : [])]
        : []) {
        const known = this.#byId.get(name)?.value;
        if (!isObject(known) || Object.keys(known).length < size) this.#byId.set(name, item);
      }
      for (const [key, value] of Object.entries(item.value))
        this.#index({ value, path: `${item.path}.${key}` }, depth + 1);
    }
  }
}
