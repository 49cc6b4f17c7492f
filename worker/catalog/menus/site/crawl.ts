/** Walks from a restaurant's home page to its menus, as a person would. */
import pMap from "p-map";
import type { Venue } from "../../../model/restaurant.ts";
import { fold } from "../../../support/text.ts";
import { parseWebUrl } from "../../../support/urls.ts";
import { foldPath, isOtherFileUrl, isPdfUrl, type Link, leadsToMenu, MEAL_WORDS } from "./links.ts";
import { givesMenu, givesWholeMenu, type PageReading } from "./read-page.ts";
import {
  dropOtherBranches,
  isInFolder,
  isSameSite,
  isSharedOrOwn,
  selectBranchPages,
} from "./scope.ts";
import type { SiteReader } from "./site-reader.ts";

const PAGES_AT_ONCE = 4;
/** From the home page to a hub, to a menu, and to its frame. */
const MAX_CLICKS = 3;
const MAX_BRANCH_PAGES = 2;
const SAYS_ONLY_MENU = /^(?:(?:view|see|our|the|full|online|food|dinner) )*menus?$/;

const isFile = ({ url }: Link): boolean => isPdfUrl(url) || isOtherFileUrl(url);

function givesHours({ hours, structured }: PageReading): boolean {
  return hours.length > 0 || Boolean(structured?.content.hours.length);
}

function toMenuLink(url: URL): Link {
  return { url, label: "", words: foldPath(url), kind: "menu", isInContent: true };
}

function resolveLinks(links: string[] = [], base: URL): URL[] {
  return links.flatMap(
    (link) => parseWebUrl(URL.parse(link.split("#")[0] ?? "", base.href)?.href ?? "") ?? [],
  );
}

/** A page often offers its own dishes as a PDF too. One that names another menu adds to them. */
function repeatsPage(file: Link, pages: PageReading[]): boolean {
  const known = pages
    .filter(givesMenu)
    .flatMap(({ title, url, sections, structured }) => [
      title,
      foldPath(url),
      ...[...sections, ...(structured?.content.sections ?? [])].map(({ name }) => name),
    ]);
  const words = fold(known.join(" "));
  const meals = file.words.match(MEAL_WORDS) ?? [];
  return meals.every((meal) => /^(?:food|main|eat|all day)$/.test(meal) || words.includes(meal));
}

export class Crawl {
  readonly #reader: SiteReader;
  readonly #venue: Venue;
  readonly #home: PageReading;
  /** Pages that the restaurant's own are under. */
  readonly #roots: URL[];
  readonly #files: { link: Link; from: PageReading }[] = [];

  constructor(reader: SiteReader, venue: Venue, home: PageReading) {
    this.#reader = reader;
    this.#venue = venue;
    this.#home = home;
    this.#roots = [home.url];
  }

  /** Each step after the first is taken only while something is still missing. */
  async run(): Promise<void> {
    const { url } = this.#home;
    const listed = resolveLinks(this.#venue.menuUrl ? [this.#venue.menuUrl] : [], url);
    await this.#follow([this.#home], listed.map(toMenuLink));
    if (!this.#hasFoundMenu()) await this.#followBranch();
    if (!this.#hasFoundMenu()) await this.#followOutside();
    await this.#readFiles();
    if (!this.#reader.pages.some(givesHours)) await this.#readHoursPage();
  }

  #hasFoundMenu(): boolean {
    const hasPdf = this.#files.some(({ link }) => isPdfUrl(link.url));
    return hasPdf || this.#reader.pages.some(givesWholeMenu);
  }

  #listMenuLinks(page: PageReading): Link[] {
    const { menuLinks, otherBranchLinks } = page.structured ?? {};
    this.#reader.skip(resolveLinks(otherBranchLinks, page.url));
    const roots = page.isMenuPage ? [...this.#roots, page.url] : this.#roots;
    const isOwn = (link: Link): boolean =>
      link.kind === "frame" || isFile(link) || roots.some((root) => isInFolder(link.url, root));
    // Some menus link each dish to a page of its own.
    const dishes = [...page.sections, ...page.alsoShown].flatMap((section) => section.dishes);
    const names = dishes.slice(0, 300).map(({ name }) => name);
    const isDish = ({ label }: Link): boolean => names.some((name) => label.startsWith(name));
    const linked = page.links.filter((link) => leadsToMenu(link) && isOwn(link) && !isDish(link));
    return [
      ...resolveLinks(menuLinks, page.url).map(toMenuLink),
      ...dropOtherBranches(linked, this.#venue).toSorted(
        (a, b) => Number(a.kind === "meal") - Number(b.kind === "meal"),
      ),
    ];
  }

  /** Reads the menus that these pages link to, and those that they link to in turn. */
  async #follow(start: PageReading[], extra: Link[] = []): Promise<void> {
    let pages = start;
    for (let clicks = 0; clicks <= MAX_CLICKS; clicks += 1) {
      const found = pages.flatMap((from) =>
        this.#listMenuLinks(from).map((link) => ({ link, from })),
      );
      if (clicks === 0) found.push(...extra.map((link) => ({ link, from: this.#home })));
      this.#files.push(...found.filter(({ link }) => isFile(link)));
      const links = found.map(({ link }) => link).filter((link) => !isFile(link));
      if (clicks === MAX_CLICKS) this.#reader.leaveUnread(links);
      else pages = await this.#read(links, true);
    }
  }

  async #read(links: Link[], isMenu: boolean): Promise<PageReading[]> {
    const read = await pMap(links, (link) => this.#reader.read(link, isMenu), {
      concurrency: PAGES_AT_ONCE,
    });
    return read.flatMap((page) => page ?? []);
  }

  /** A group's home page may have no menu, and lead to each branch directly or by a list of them. */
  async #followBranch(): Promise<void> {
    const { url, links } = this.#home;
    const findBranches = (all: Link[]): Link[] =>
      selectBranchPages(
        all.filter(
          (link) => isSameSite(link.url, url) && !isFile(link) && this.#reader.isNew(link.url),
        ),
        this.#venue,
      ).slice(0, MAX_BRANCH_PAGES);
    let branches = findBranches(this.#reader.pages.flatMap((page) => page.links));
    if (branches.length === 0) {
      const lists = links.filter((link) => link.kind === "locations" && isSameSite(link.url, url));
      branches = findBranches(
        (await this.#read(lists.slice(0, 1), false)).flatMap((page) => page.links),
      );
    }
    const pages = await this.#read(branches, false);
    this.#roots.push(...pages.map((page) => page.url));
    await this.#follow(pages);
  }

  /** The menu may be shared by the whole group, or kept by an ordering service. */
  async #followOutside(): Promise<void> {
    const links = this.#reader.pages.flatMap((page) => page.links).filter(leadsToMenu);
    const outside = dropOtherBranches(links, this.#venue).filter((link) => {
      if (isFile(link) || !this.#reader.isNew(link.url)) return false;
      if (isSameSite(link.url, this.#home.url)) return isSharedOrOwn(link, this.#venue);
      return SAYS_ONLY_MENU.test(fold(link.label));
    });
    const distinct = [...new Map(outside.map((link) => [link.url.href, link])).values()];
    // Several outside menus with nothing to tell them apart may be those of several restaurants.
    const elsewhere = distinct.filter((link) => !isSameSite(link.url, this.#home.url));
    const chosen =
      elsewhere.length > 1 ? distinct.filter((link) => !elsewhere.includes(link)) : distinct;
    await this.#follow([], chosen);
  }

  /** One at a time, since a PDF takes much memory. */
  async #readFiles(): Promise<void> {
    const pages = [...this.#reader.pages];
    const hasMenu = pages.some(givesWholeMenu);
    for (const { link, from } of this.#files) {
      const isAllOfItsPage = from.isMenuPage && !givesMenu(from);
      const isCopy = hasMenu && !isAllOfItsPage && repeatsPage(link, pages);
      if (!isCopy) await this.#reader.read(link, true);
    }
  }

  async #readHoursPage(): Promise<void> {
    const { url, links } = this.#home;
    const own = links.filter((link) => link.kind === "hours" && isInFolder(link.url, url));
    const link = own.find(({ words }) => words.includes("hours")) ?? own[0];
    if (link) await this.#reader.readHours(link);
  }
}
