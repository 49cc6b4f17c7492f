/** Finds where a page leads if all that it does is send the browser on. */
import { hasFirewallMark } from "../../../support/firewalls.ts";
import { findClosest, parseDocument } from "../html/document.ts";

const MAX_PAGE_LENGTH = 50_000;
/** Enough for "We have moved. Click here if nothing happens." */
const MAX_TEXT_SIZE = 400;
const MAX_DELAY_SECONDS = 15;
const REFRESH = /^(\d+)[\d.]* ?[;, ] ?(?:url ?= ?)?["']?([^"']+)/i;

/** The address in its `<meta http-equiv="refresh">`, as written. */
export function findRefreshTarget(html: string): string | undefined {
  // A firewall's challenge may refresh to its CAPTCHA, which is not the restaurant's page.
  if (html.length > MAX_PAGE_LENGTH || !/refresh/i.test(html) || hasFirewallMark(html))
    return undefined;
  const { root, elements } = parseDocument(html);
  const meta = elements.find(
    ({ tag, attributes }) => tag === "meta" && /^refresh$/i.test(attributes["http-equiv"] ?? ""),
  );
  // In `noscript`, it leads to a page that asks for scripts to be turned on.
  if (!meta || root.size > MAX_TEXT_SIZE || findClosest(meta, ({ tag }) => tag === "noscript"))
    return undefined;
  const content = (meta.attributes.content ?? "").replace(/\s+/g, " ").trim();
  const [, delay, target] = REFRESH.exec(content) ?? [];
  return Number(delay) <= MAX_DELAY_SECONDS ? target : undefined;
}
