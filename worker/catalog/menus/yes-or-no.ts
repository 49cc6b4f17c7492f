/** Reads a yes or a no, as documents and spreadsheets write them. */
import { oneLine, quoteText } from "../../support/text.ts";

/** Excel saves TRUE and FALSE in its own language. */
const YES = /^(?:true|t|yes|y|1|wahr|ja|vrai|oui|verdadero|vero|s[iíì]|[✓✔☑✅]\ufe0f?)$/u;
const NO = /^(?:false|f|no|n|0|falsch|nein|faux|non|falso|[✗✘❌]\ufe0f?)$/u;

const ON_SALE =
  /^(?:available|instock|instoreonly|onlineonly|limitedavailability|preorder|presale|madetoorder)$/;
const OFF_SALE =
  /^(?:unavailable|notavailable|outofstock|soldout|discontinued|backorder|reserved)$/;

export function parseYesOrNo(text: string): boolean | undefined {
  const word = oneLine(text).toLowerCase();
  if (YES.test(word)) return true;
  return NO.test(word) ? false : undefined;
}

export function describeUnavailable(dishName: string): string {
  return `${quoteText(dishName)} is not available, so it is left out.`;
}

/** Also reads "sold out" and schema.org's "https://schema.org/OutOfStock". */
export function parseAvailability(text: string): boolean | undefined {
  const word = text.toLowerCase().replace(/^.*schema(?:\.org\/|:)|[\s_-]/g, "");
  if (ON_SALE.test(word)) return true;
  return OFF_SALE.test(word) ? false : parseYesOrNo(text);
}
