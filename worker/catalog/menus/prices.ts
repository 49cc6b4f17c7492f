/** Reads one written price. */

/** "$" is left out, since many currencies use it. */
const CURRENCIES_BY_SYMBOL: Record<string, string> = { "£": "GBP", "€": "EUR", "₹": "INR" };

let currencyCodes: Set<string> | undefined;

/** On a menu, CUP is a size and not the Cuban peso. */
export function isCurrencyCode(text: string): boolean {
  currencyCodes ??= new Set(Intl.supportedValuesOf("currency"));
  return currencyCodes.has(text) && !["CUP", "ALL", "TOP"].includes(text);
}

/** Three capitals beside a number are a currency, or a label as in "BTL 45" and "12 PCS". */
function findMark(price: string): string | undefined {
  const written = /[£€₹]|\b[A-Z]{3}\b(?=.*\d)|(?<=\d ?)[A-Z]{3}\b/.exec(price)?.[0];
  return written && (CURRENCIES_BY_SYMBOL[written] ?? written);
}

/**
 * Returns undefined unless the text is one clear number. "market price" and "12 / 18" are not, nor
 * is "1.200", which could be 1.2 or 1200.
 */
export function parsePrice(text: string): number | undefined {
  const mark = findMark(text);
  if (mark && !isCurrencyCode(mark)) return undefined;
  const digits =
    /^(?:[A-Z]{2,3} ?)?[$£€¥₹]? ?(\d[\d.,]*) ?(?:[$£€]|[A-Z]{3})?$/.exec(text)?.[1] ?? "";
  if (/^\d+(?:[.,]\d{1,2})?$/.test(digits)) return Number(digits.replace(",", "."));
  if (/^\d{1,3}(?:,\d{3})+\.\d\d$/.test(digits)) return Number(digits.replaceAll(",", ""));
  if (/^\d{1,3}(?:\.\d{3})+,\d\d$/.test(digits))
    return Number(digits.replaceAll(".", "").replace(",", "."));
  return undefined;
}

export function findCurrency(price: string): string | undefined {
  const mark = findMark(price);
  return mark && isCurrencyCode(mark) ? mark : undefined;
}
