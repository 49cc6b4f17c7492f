/** A restaurant's home page, and the menu pages that it points to. */
import { decodeHTMLAttribute } from "entities/decode";
import type { Venue } from "../../model/restaurant.ts";
import { hasFirewallMark } from "../../support/firewalls.ts";
import type { MenuContent, StoredMenu } from "./model.ts";
import { type Page, SiteError, SiteFetcher } from "./site/fetcher.ts";
import { parseBlock } from "./structured/graph.ts";
import { readMenu } from "./structured/read-menu.ts";

const MAX_MENU_PAGES = 4;
const MENU_WORD = /\bmen[uú]s?\b/i;
const NOT_A_PAGE = /\.(?:pdf|jpe?g|png|gif|webp|docx?)$/i;

/** With a `problem`, it holds only what could be read. */
export type SiteReading = MenuContent &
  Pick<StoredMenu, "url" | "problem" | "method" | "texts" | "cutBy" | "unreadLinks">;

/**
 * Prefixes each fragment id with its page's URL, since "#menu" on the lunch page is not "#menu" on
 * the dinner page.
 */
function qualifyIds(block: string, { origin, pathname }: URL): string {
  return block.replace(/"@id"\s*:\s*"(?=#)/g, (start) => start + origin + pathname);
}

/**
 * Finds a page's JSON-LD and menu links, skipping any broken block. Throws if the page was cut
 * short or is a firewall's challenge.
 */
async function scanPage({
  text,
  type,
  url,
}: Page): Promise<{ documents: unknown[]; links: string[] }> {
  const blocks = type.includes("json") ? [text] : [];
  const anchors: { href: string; words: string }[] = [];
  let openBlocks = 0;
  await new HTMLRewriter()
    .on('script[type*="ld+json" i]', {
      element(element) {
        blocks.push("");
        openBlocks += 1;
        element.onEndTag(() => void (openBlocks -= 1));
      },
      text: (chunk) => void blocks.push((blocks.pop() ?? "") + chunk.text),
    })
    .on("a[href]", {
      element: (element) =>
        void anchors.push({
          href: decodeHTMLAttribute(element.getAttribute("href") ?? ""),
          words: "",
        }),
      text(chunk) {
        const anchor = anchors.at(-1);
        if (anchor) anchor.words += chunk.text;
      },
    })
    .transform(new Response(text))
    .arrayBuffer();
  if (openBlocks > 0) throw new SiteError("A page of its site was cut short.", false);
  if (blocks.length + anchors.length === 0 && hasFirewallMark(text))
    throw new SiteError("Its site answered with a check for robots.", false);
  return {
    documents: blocks
      .map((block) => parseBlock(qualifyIds(block, url)))
      .filter((document) => document !== undefined),
    links: anchors
      .filter(({ href, words }) => MENU_WORD.test(`${href} ${words}`))
      .map(({ href }) => href),
  };
}

function selectMenuPages(
  home: URL,
  declared: string[],
  linked: string[],
  otherBranchLinks: string[],
): URL[] {
  const resolve = (links: string[]): URL[] =>
    links.flatMap((link) => URL.parse(link.split("#")[0] ?? "", home.href) ?? []);
  // Follow only links under the home page's folder, since on a group's site the others may lead to
  // a sister restaurant's menu.
  const folder = home.pathname.replace(/\/[^/]*\.\w+$|\/?$/, "/");
  const otherBranchUrls = new Set(resolve(otherBranchLinks).map((url) => url.href));
  const isOwn = (url: URL): boolean =>
    url.host === home.host &&
    `${url.pathname}/`.startsWith(folder) &&
    !otherBranchUrls.has(url.href);
  const pages = [...resolve(declared), ...resolve(linked).filter(isOwn)].filter(
    (url) => url.href !== home.href && !NOT_A_PAGE.test(url.pathname),
  );
  return [...new Map(pages.map((url) => [url.href, url])).values()].slice(0, MAX_MENU_PAGES);
}

/** Throws `SiteError` if the site could not be read, which is not the same as having no menu. */
export async function readSite(venue: Venue, allowsLoopback: boolean): Promise<SiteReading> {
  const start = venue.website ?? venue.menuUrl;
  if (!start) throw new SiteError("Resy lists no website for it.", true);
  const fetcher = new SiteFetcher(allowsLoopback);
  const home = await fetcher.fetchPage(new URL(start));
  const { documents, links } = await scanPage(home);

  const { menuLinks, otherBranchLinks } = readMenu(documents, venue);
  const declared = [...menuLinks, ...(venue.menuUrl ? [venue.menuUrl] : [])];
  let url = home.url.href;
  let problem: SiteReading["problem"];
  for (const link of selectMenuPages(home.url, declared, links, otherBranchLinks)) {
    try {
      const page = await fetcher.fetchPage(link);
      const found = (await scanPage(page)).documents;
      if (url === home.url.href && readMenu(found, venue).content.sections.length > 0)
        url = page.url.href;
      documents.push(...found);
    } catch (error) {
      if (!(error instanceof SiteError)) throw error;
      if (!error.isLasting) problem = { isLasting: false, message: error.message };
    }
  }
  return { ...readMenu(documents, venue).content, url, problem };
}
