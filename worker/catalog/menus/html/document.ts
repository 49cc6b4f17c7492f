/** Parses a page into a small tree, within limits on its depth and size. */
import { Parser } from "htmlparser2";

const MAX_DEPTH = 400;
const MAX_ELEMENTS = 60_000;
const HAS_OPTIONAL_END =
  /^(?:html|head|body|p|li|dt|dd|tr|td|th|tbody|thead|tfoot|option|font|center)$/;

export interface PageElement {
  tag: string;
  attributes: Record<string, string | undefined>;
  parent: PageElement | undefined;
  children: (PageElement | string)[];
  /** How many characters of text it holds. */
  size: number;
  /** The lines that it covers, from `start` up to but not including `end`. `readLines` sets them. */
  start: number;
  end: number;
}

export interface PageDocument {
  root: PageElement;
  /** In the page's order. */
  elements: PageElement[];
  /** Set where the tree lacks the end of the page: it never arrived, or it is over a limit. */
  cut?: "cut_short" | "too_complex";
}

function createElement(
  tag: string,
  attributes: PageElement["attributes"],
  parent?: PageElement,
): PageElement {
  return { tag, attributes, parent, children: [], size: 0, start: 0, end: 0 };
}

/** A page may leave out some end tags, so their absence alone does not show that it was cut. */
function isCutShort(html: string, innermost: PageElement): boolean {
  if (/<\/(?:body|html)\s*>/i.test(html) && innermost.tag !== "script") return false;
  for (let open = innermost; open.parent; open = open.parent)
    if (!HAS_OPTIONAL_END.test(open.tag)) return true;
  const ending = html.trimEnd();
  if (ending === "" || /<[a-z/!][^>]*$/i.test(ending.slice(-500))) return true;
  return /<(?:html|body)[\s>]/i.test(html) && !ending.endsWith(">");
}

export function parseDocument(html: string): PageDocument {
  const root = createElement("", {});
  const elements: PageElement[] = [];
  let current = root;
  let depth = 0;
  let isTooComplex = false;
  const parser = new Parser({
    onopentag(tag, attributes) {
      const element = createElement(tag, attributes, current);
      current.children.push(element);
      current = element;
      depth += 1;
      if (elements.push(element) < MAX_ELEMENTS && depth < MAX_DEPTH) return;
      isTooComplex = true;
      parser.pause();
    },
    ontext(text) {
      if (current.tag === "style") return;
      const last = current.children.at(-1);
      if (typeof last === "string") current.children[current.children.length - 1] = last + text;
      else current.children.push(text);
      if (current.tag !== "script") current.size += text.trim().length;
    },
    onclosetag() {
      current = current.parent ?? root;
      depth -= 1;
    },
  });
  parser.write(html);
  const cut = isTooComplex ? "too_complex" : isCutShort(html, current) ? "cut_short" : undefined;
  if (!cut) parser.end();
  for (const element of elements.toReversed())
    if (element.parent) element.parent.size += element.size;
  return { root, elements, cut };
}

/** The start of an element's text, as written. */
export function getText(element: PageElement, limit = 300): string {
  let text = "";
  let visits = limit;
  const visit = (node: PageElement | string): void => {
    if (typeof node === "string") {
      text += node.slice(0, limit * 10).replace(/\s+/g, " ");
      return;
    }
    if (/^(?:script|del|s|strike)$/.test(node.tag)) return;
    if (/^(?:br|p|div|li|td|h\d)$/.test(node.tag)) text += " ";
    for (const child of node.children) {
      visits -= 1;
      if (text.length > limit || visits < 0) return;
      visit(child);
    }
  };
  visit(element);
  return text.replace(/\s+/g, " ").trim().slice(0, limit);
}

/** The element itself or its nearest ancestor that passes the test. */
export function findClosest(
  element: PageElement | undefined,
  test: (element: PageElement) => boolean,
): PageElement | undefined {
  let found = element;
  while (found && !test(found)) found = found.parent;
  return found;
}
