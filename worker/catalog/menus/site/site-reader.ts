/** Reads each of a site's pages once, and keeps account of what could not be read. */
import type { VenueAddress } from "../addresses.ts";
import { looksLikeMenu } from "../menu-words.ts";
import type { StoredMenu } from "../model.ts";
import { readPdf } from "../pdf/read-pdf.ts";
import { GoneError, LimitError, type Page, SiteError, type SiteFetcher } from "./fetcher.ts";
import { findMainMeal, isOtherFileUrl, type Link, MEAL_WORDS, promisesMenu } from "./links.ts";
import {
  createReading,
  givesMenu,
  listOnwardLinks,
  type PageReading,
  readHtmlPage,
  readJsonPage,
} from "./read-page.ts";
import { toPageKey } from "./scope.ts";

const MAX_PAGES = 20;
/** The markup of every page is held until the end, and takes several times its length in memory. */
const MAX_SITE_CHARACTERS = 16_000_000;
const MAX_MARKUP_CHARACTERS = 4_000_000;
const CUT_SHORT = "A page of its site was cut short.";

async function hashText(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return String.fromCharCode(...new Uint8Array(digest));
}

export class SiteReader {
  /** A failure that another try may not meet. */
  problem: StoredMenu["problem"];
  cutBy: string | undefined;
  readonly unreadLinks = new Set<string>();

  readonly #fetcher: SiteFetcher;
  readonly #venue: VenueAddress;
  /** In the order asked for, so that a menu's order does not depend on which page came first. */
  readonly #readings: (PageReading | undefined)[] = [];
  readonly #seenUrls = new Set<string>();
  readonly #seenBodies = new Set<string>();
  #characters = 0;
  #markupCharacters = 0;

  constructor(fetcher: SiteFetcher, venue: VenueAddress) {
    this.#fetcher = fetcher;
    this.#venue = venue;
  }

  get pages(): PageReading[] {
    return this.#readings.flatMap((page) => page ?? []);
  }

  isNew(url: URL): boolean {
    return !this.#seenUrls.has(toPageKey(url));
  }

  skip(urls: URL[]): void {
    for (const url of urls) this.#seenUrls.add(toPageKey(url));
  }

  /** Notes menus that are too many clicks away. */
  leaveUnread(links: Link[]): void {
    if (links.some(({ url }) => this.isNew(url)))
      this.cutBy ??= "Some of its pages are too many links away.";
  }

  /** Throws `SiteError` if the page could not be read. Undefined if it is a copy of another, or a scan. */
  async readOrThrow(url: URL, label: string, isMenu: boolean): Promise<PageReading | undefined> {
    this.skip([url]);
    const position = this.#readings.push(undefined) - 1;
    const page = await this.#fetcher.fetchPage(url);
    this.skip([page.url]);
    const reading = await this.#readBody(page, label, isMenu);
    if (reading?.cut === "cut_short") this.problem = { isLasting: false, message: CUT_SHORT };
    if (reading?.cut === "too_complex")
      this.cutBy ??= "A page of its site is too long or too deeply nested to read whole.";
    this.#readings[position] = reading;
    return reading;
  }

  async read(link: Link, isMenu: boolean): Promise<PageReading | undefined> {
    const { url, label } = link;
    if (!this.isNew(url)) return undefined;
    if (isOtherFileUrl(url)) {
      this.unreadLinks.add(url.href);
      return undefined;
    }
    try {
      this.#checkLimits();
      const reading = await this.readOrThrow(url, label, isMenu);
      if (reading && isMenu && lacksPromisedMenu(link, reading))
        this.unreadLinks.add(reading.url.href);
      return reading;
    } catch (error) {
      if (!(error instanceof SiteError)) throw error;
      if (error instanceof LimitError) this.cutBy ??= error.message;
      else if (!error.isLasting) this.problem = { isLasting: false, message: error.message };
      else if (isMenu && !(error instanceof GoneError)) this.unreadLinks.add(url.href);
      return undefined;
    }
  }

  /** A page that is read only for its hours cannot make the menu partial. */
  async readHours(link: Link): Promise<void> {
    const { problem, cutBy } = this;
    await this.read(link, false);
    Object.assign(this, { problem, cutBy });
  }

  #checkLimits(): void {
    if (this.#readings.length >= MAX_PAGES)
      throw new LimitError(`Reading stopped at the limit of ${MAX_PAGES} pages.`);
    if (this.#characters > MAX_SITE_CHARACTERS || this.#markupCharacters > MAX_MARKUP_CHARACTERS)
      throw new LimitError("Reading stopped at the limit on a site's size.");
  }

  async #readBody(
    { url, type, body }: Page,
    label: string,
    isMenu: boolean,
  ): Promise<PageReading | undefined> {
    if (body.kind === "text") {
      const hash = await hashText(body.text);
      if (this.#seenBodies.has(hash)) return undefined;
      this.#seenBodies.add(hash);
      this.#characters += body.text.length;
      const reading = type.includes("json")
        ? readJsonPage(body.text, url, this.#venue)
        : readHtmlPage(body.text, url, isMenu, this.#venue);
      this.#markupCharacters += JSON.stringify(reading.documents).length;
      return { ...reading, title: chooseTitle(label, reading.title) };
    }
    const pdf = body.kind === "pdf" ? await readPdf(body.bytes) : undefined;
    if (pdf === "cut_short") throw new SiteError("A PDF on its site was cut short.", false);
    if (!pdf || !looksLikeMenu(pdf.rows, true)) {
      this.unreadLinks.add(url.href);
      return undefined;
    }
    if (pdf.isPartial) this.unreadLinks.add(url.href);
    const title = chooseTitle(
      label,
      url.pathname.replace(/^.*\/|\.pdf$/gi, "").replace(/%20|[-_+]/g, " "),
    );
    return { ...createReading(url, title, true), rows: pdf.rows, textMethod: "pdf_text" };
  }
}

/** A menu that is drawn by a script or shown as a picture leaves a page with nothing to read. */
function lacksPromisedMenu(link: Link, page: PageReading): boolean {
  if (page.cut || givesMenu(page) || !promisesMenu(link)) return false;
  const meal = findMainMeal(link);
  // The dinner page's link to lunch does not lead to the dinner menu.
  const isOtherMeal = (onward: Link): boolean =>
    meal !== undefined && !onward.words.includes(meal) && onward.words.search(MEAL_WORDS) >= 0;
  return listOnwardLinks(page).every(isOtherMeal);
}

/** A link's own words name a menu best, unless they only say "View menu". */
function chooseTitle(label: string, title: string): string {
  const isVague =
    label === "" ||
    label.length > 40 ||
    /^(?:view|see|download|click|open|here|pdf|menu$)/i.test(label);
  return (isVague ? title : label).slice(0, 60);
}
