/** Flattens a page into the lines that a person would see. */
import { oneLine } from "../../../support/text.ts";
import {
  createFurnitureTest,
  createRootContext,
  enterElement,
  type TextContext,
} from "./context.ts";
import { getText, type PageDocument, type PageElement } from "./document.ts";
import { createHintReader, type Hints } from "./hints.ts";

const MAX_LINES = 12_000;
const UNSEEN =
  /^(?:script|style|title|template|noscript|select|textarea|iframe|object|video|audio)$/;
const BLOCK =
  /^(?:address|article|aside|blockquote|body|br|button|caption|center|d[dlt]|details|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|label|li|main|nav|[ou]l|p|pre|section|summary|table|tr)$/;

export interface Icon {
  /** Its image or class names, which a legend repeats. */
  key: string;
  /** Its own words, from `alt`, `title` or the like. */
  label: string;
  /** How much of the line's text comes before it. */
  offset: number;
  element: PageElement;
  hiddenBy: PageElement | undefined;
}

export interface Line {
  index: number;
  text: string;
  /** That of its first text. */
  context: TextContext;
  /** It is on the same row as the line before: a table's next cell, or what follows a bold name. */
  continuesRow: boolean;
  /** Digits of two elements meet in it, and could be one number or two. */
  hasSplitNumber: boolean;
}

export interface PageLines {
  lines: Line[];
  /** Each with the line that it stands in, or else the next. */
  icons: (Icon & { line: number })[];
  /** The elements that hold whole lines, each with a signature of it and its parent. */
  boxes: { element: PageElement; signature: string }[];
  isCut: boolean;
}

function isProminent({ isBold, isStyled, headingLevel }: TextContext): boolean {
  return isBold || isStyled || headingLevel !== undefined;
}

function readIcon(element: PageElement, hints: Hints): Pick<Icon, "key" | "label"> | undefined {
  const { tag, attributes, size } = element;
  const isPicture = tag === "img" || tag === "svg";
  const isMark = /^(?:i|span|abbr|div)$/.test(tag) && size <= (tag === "abbr" ? 4 : 0);
  if (!isPicture && !isMark && !hints.isForScreenReaders) return undefined;
  const { alt, title, src } = attributes;
  const label = alt || title || attributes["aria-label"] || (size > 0 ? getText(element, 60) : "");
  const key = attributes["data-src"] ?? src ?? attributes.class ?? "";
  return key || label ? { key, label: oneLine(label.slice(0, 60)) } : undefined;
}

/** Raised numbers after a word refer to allergens or footnotes, and must not be read as a price. */
function isFootnoteMark(before: string, text: string, { element }: TextContext): boolean {
  return element.tag === "sup" && /[\p{L})] ?$/u.test(before) && /^[\da-z,() ]{1,30}$/i.test(text);
}

function raiseDigits(text: string): string {
  return text.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)));
}

class LineWriter {
  readonly lines: Line[] = [];
  #open: Line | undefined;
  #last: TextContext | undefined;
  #isInRow = false;
  /** The end of the open line, kept apart so that a long line is not scanned for each addition. */
  #tail = "";

  /** The index of the open line, or of the next if none is open. */
  get position(): number {
    return this.lines.length - (this.#open ? 1 : 0);
  }

  get offset(): number {
    return this.#open?.text.length ?? 0;
  }

  endLine(endsRow: boolean): void {
    if (this.#open) this.#open.text = oneLine(this.#open.text);
    this.#isInRow = !endsRow && (this.#isInRow || this.#open !== undefined);
    this.#open = undefined;
  }

  write(raw: string, context: TextContext): void {
    const plain = raw.replace(/[\u200b-\u200d\ufeff\u00ad]/g, "").replace(/[\s\p{Cc}]+/gu, " ");
    const text = isFootnoteMark(this.#tail, plain, context) ? raiseDigits(plain) : plain;
    if (this.#open && this.#endsProminentStart(this.#open, text, context)) this.endLine(false);
    if (this.#open) {
      this.#open.text += this.#chooseJoint(this.#open, text, context) + text;
    } else if (text.trim()) {
      const [index, continuesRow] = [this.lines.length, this.#isInRow];
      this.#open = { index, text: text.trimStart(), context, continuesRow, hasSplitNumber: false };
      this.lines.push(this.#open);
      this.#tail = "";
    }
    this.#tail = (this.#tail + text).slice(-8);
    this.#last = context;
  }

  #endsProminentStart({ context: first }: Line, text: string, context: TextContext): boolean {
    const hasEnded = first.isBold ? !context.isBold : isProminent(first) && !isProminent(context);
    const isMidWord = /\p{L}$/u.test(this.#tail) && /^\p{Ll}/u.test(text);
    const isMidPrice = /[$£€\d][.,]?$/.test(this.#tail) && /^[.,]?\d/.test(text);
    return hasEnded && text.trim() !== "" && !isMidWord && !isMidPrice;
  }

  /** Style sheets often set apart two elements that the markup runs together. */
  #chooseJoint(line: Line, text: string, context: TextContext): string {
    const tail = this.#tail;
    if (/\d$/.test(tail) && /^\d/.test(text)) {
      if (context.element.tag === "sup" && /^\d\d ?$/.test(text)) return ".";
      const isAlike = context.signatures.at(-1) === this.#last?.signatures.at(-1);
      line.hasSplitNumber ||= isAlike || /[$£€] ?\d+$|^\d+$/.test(tail);
      return " ";
    }
    const meeting = tail.slice(-1) + text.charAt(0);
    return /[\p{L})][\d$£€]|[\p{Ll}\d]\p{Lu}|\d[$£]/u.test(meeting) ? " " : "";
  }
}

export function readLines(document: PageDocument): PageLines {
  const getHints = createHintReader();
  const isFurniture = createFurnitureTest(document);
  const writer = new LineWriter();
  const icons: PageLines["icons"] = [];
  const boxes: PageLines["boxes"] = [];

  function visit(element: PageElement, outer: TextContext): void {
    const { tag } = element;
    const hints = getHints(element);
    if (UNSEEN.test(tag) || hints.isStruckOut) return;
    const context = enterElement(outer, element, hints, isFurniture);
    const icon = readIcon(element, hints);
    if (icon) {
      const { position: line, offset } = writer;
      icons.push({ ...icon, element, hiddenBy: context.hiddenBy, line, offset });
    }
    if (tag === "svg" || hints.isForScreenReaders) return;

    const isBlock = BLOCK.test(tag);
    const isApart = context.role !== outer.role || context.hiddenBy !== outer.hiddenBy;
    const isBox = isBlock || isApart || tag === "td" || tag === "th";
    if (isBox) writer.endLine(isBlock);
    element.start = writer.position;
    for (const child of element.children) {
      if (writer.lines.length > MAX_LINES) break;
      if (typeof child !== "string") visit(child, context);
      else if (tag !== "pre") writer.write(child, context);
      else
        for (const row of child.split("\n", MAX_LINES)) {
          writer.write(row, context);
          writer.endLine(true);
        }
    }
    if (isBox) writer.endLine(isBlock);
    element.end = writer.lines.length;
    if (element.end - element.start > (isBox ? 0 : 1) && writer.position === element.end)
      boxes.push({ element, signature: context.signatures.slice(-2).join(">") });
  }

  visit(document.root, createRootContext(document.root));
  writer.endLine(true);
  const isCut = writer.lines.length > MAX_LINES;
  return { lines: writer.lines, icons, boxes, isCut };
}

/** Joins the lines of each row again. */
export function joinRows(lines: Pick<Line, "text" | "continuesRow" | "context">[]): string[] {
  const rows: string[] = [];
  for (const { text, continuesRow, context } of lines) {
    const joint = /^t[dh]$/.test(context.element.tag) ? " | " : " ";
    rows.push(continuesRow && rows.length > 0 ? `${rows.pop()}${joint}${text}` : text);
  }
  return rows;
}
