/** Reads a restaurant's menu, hours and offers from its own site. */
import type { Venue } from "../../model/restaurant.ts";
import { nonEmpty } from "../../support/lists.ts";
import { isPublicUrl } from "../../support/urls.ts";
import { hasMenu, type StoredMenu } from "./model.ts";
import { type AssembledMenu, assembleMenu } from "./site/assemble.ts";
import { Crawl } from "./site/crawl.ts";
import { SiteError, SiteFetcher } from "./site/fetcher.ts";
import { createReading } from "./site/read-page.ts";
import { SiteReader } from "./site/site-reader.ts";

const MAX_UNREAD_LINKS = 3;
const MAX_LINK_LENGTH = 300;

/** With a `problem`, it holds only what could be read. */
export type SiteReading = AssembledMenu & Pick<StoredMenu, "problem" | "unreadLinks">;

/** Throws `SiteError` if the site could not be read, which is not the same as having no menu. */
export async function readSite(venue: Venue, allowsLoopback: boolean): Promise<SiteReading> {
  const start = venue.website ?? venue.menuUrl;
  if (!start) throw new SiteError("Resy lists no website for it.", true);
  const url = new URL(start);
  const reader = new SiteReader(new SiteFetcher(allowsLoopback), venue);
  const home = await reader.readOrThrow(url, "", start === venue.menuUrl);
  await new Crawl(reader, venue, home ?? createReading(url, "", false)).run();

  const menu = assembleMenu(reader.pages, venue);
  const isOffered = (link: string): boolean =>
    link.length <= MAX_LINK_LENGTH &&
    isPublicUrl(new URL(link.replace(/^http:/, "https:")), allowsLoopback);
  const links = [...reader.unreadLinks].map((link) => (isOffered(link) ? link : start));
  const cutBy = menu.cutBy ?? reader.cutBy;
  // The menu may be in the part that a limit left out, so finding none proves nothing.
  const stopped = cutBy && !hasMenu(menu) ? { isLasting: false, message: cutBy } : undefined;
  return {
    ...menu,
    cutBy,
    problem: reader.problem ?? stopped,
    unreadLinks: nonEmpty([...new Set(links)].slice(0, MAX_UNREAD_LINKS)),
  };
}
