/** What a piece of text inherits from the elements around it. */
import { getText, type PageDocument, type PageElement } from "./document.ts";
import type { Hints, Role } from "./hints.ts";

/** A class name on anything longer describes a part of the page, not a part of a dish. */
const MAX_HINTED_SIZE = 400;
/** More headers or footers than this belong to cards, not to the page. */
const MAX_PAGE_HEADERS = 2;
const MIN_WRAPPER_SHARE = 0.6;

type FurnitureTest = (element: PageElement, hints: Hints) => boolean;

export interface TextContext {
  element: PageElement;
  role: Role | undefined;
  /** 1 to 6 in a heading. */
  headingLevel: number | undefined;
  isBold: boolean;
  /** In a span with a colour or size of its own. */
  isStyled: boolean;
  isInItem: boolean;
  /** In navigation, a footer or the like. */
  isFurniture: boolean;
  isLink: boolean;
  hiddenBy: PageElement | undefined;
  /** The signatures of the three innermost elements. */
  signatures: string[];
}

export function createRootContext(element: PageElement): TextContext {
  return {
    element,
    role: undefined,
    headingLevel: undefined,
    isBold: false,
    isStyled: false,
    isInItem: false,
    isFurniture: false,
    isLink: false,
    hiddenBy: undefined,
    signatures: [],
  };
}

/** A wrapper may be named for its navigation, and a header that is never closed holds all that follows. */
function holdsMenu(element: PageElement, root: PageElement): boolean {
  if (element.size < root.size * MIN_WRAPPER_SHARE) return false;
  return (getText(element, 5000).match(/[$£€] ?\d|\d[.,]\d\d(?![\d.])/g)?.length ?? 0) >= 3;
}

/** Returns a test of whether an element is this page's navigation, its footer or the like. */
export function createFurnitureTest({ root, elements }: PageDocument): FurnitureTest {
  const isRare = (name: string): boolean =>
    elements.filter(({ tag }) => tag === name).length <= MAX_PAGE_HEADERS;
  const furnitureTags = new Set(["nav", ...["header", "footer"].filter(isRare)]);
  return (element, hints) => {
    const { tag, attributes, parent } = element;
    if (tag === "header" && /^(?:section|article|li|main)$/.test(parent?.tag ?? "")) return false;
    const isNamedSo =
      furnitureTags.has(tag) ||
      (/^(?:header|footer)$/.test(tag) && parent?.tag === "body") ||
      hints.isFurniture ||
      /^(?:navigation|banner|contentinfo)$/.test(attributes.role ?? "");
    return isNamedSo && (tag === "footer" || !holdsMenu(element, root));
  };
}

export function enterElement(
  outer: TextContext,
  element: PageElement,
  hints: Hints,
  isFurniture: FurnitureTest,
): TextContext {
  const { tag, attributes, size } = element;
  const isSmall = size <= MAX_HINTED_SIZE;
  const level = /^h[1-6]$/.test(tag) ? tag[1] : attributes["aria-level"];
  const inheritedRole = level && outer.role === "description" ? undefined : outer.role;
  // A title inside a section's header or a list of sizes is theirs, and so is a price inside an extra.
  const keepsRole =
    outer.role === "extra" ||
    ((outer.role === "section" || outer.role === "size") && hints.role === "name");
  return {
    element,
    role: isSmall && !keepsRole ? (hints.role ?? inheritedRole) : inheritedRole,
    headingLevel: level && isSmall ? Number(level) || undefined : outer.headingLevel,
    isBold: outer.isBold || (hints.isBold && isSmall),
    isStyled:
      outer.isStyled ||
      (isSmall && /^(?:span|font|u)$/.test(tag) && /color|size/.test(hints.signature)),
    isInItem: outer.isInItem || (hints.isItem && size <= MAX_HINTED_SIZE * 2),
    isFurniture: tag !== "main" && (outer.isFurniture || isFurniture(element, hints)),
    isLink: outer.isLink || (tag === "a" && /^[^#]/.test(attributes.href ?? "")),
    hiddenBy: hints.isHidden || attributes.hidden !== undefined ? element : outer.hiddenBy,
    signatures: [...outer.signatures.slice(-2), hints.signature],
  };
}
