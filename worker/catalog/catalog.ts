import { DurableObject } from "cloudflare:workers";
import { getConfig } from "../config.ts";
import type { Diet } from "../contract/menu.ts";
import type { Venue } from "../model/restaurant.ts";
import { log } from "../support/log.ts";
import { migrate } from "../support/storage.ts";
import { buildPageMetadata, type PageRequest } from "./feed/paging.ts";
import { SnapshotStore } from "./feed/snapshots.ts";
import { FeedSync, type SyncProgress } from "./feed/sync.ts";
import { hasMenu, type StoredMenu, type UploadedMenu } from "./menus/model.ts";
import { readSite, type SiteReading } from "./menus/read-site.ts";
import { SiteError } from "./menus/site/fetcher.ts";
import { type DishMatches, type DishQuery, type MenuOwner, MenuStore } from "./menus/store.ts";
import { type Directory, type HeldRestaurant, NostrDirectory } from "./nostr/directory.ts";
import { type NostrDishes, type NostrMenu, NostrMenus } from "./nostr/menus.ts";
import { listOfferHolders } from "./offers/held-offers.ts";
import type { OfferHolder } from "./offers/present-offers.ts";
import { MIGRATIONS } from "./schema.ts";

const SITE_FRESH_MS = 3 * 86_400_000;
const SITE_RETRY_MS = 15 * 60_000;
/** Raise this when the readers learn to read more, so that stored sites are soon read again. */
const READER_VERSION = 1;

export interface CatalogStatus {
  sync: SyncProgress;
  published: { businesses: number; changes_token: string; since: string } | null;
  menus: number;
}

export function getCatalog(env: Env): DurableObjectStub<Catalog> {
  return env.CATALOG.getByName("catalog");
}

function isFresh({ staleAt = 0, readAt, readerVersion }: StoredMenu): boolean {
  const isCurrentReader = readerVersion === READER_VERSION;
  return Date.now() < (isCurrentReader ? staleAt : Math.min(staleAt, readAt + SITE_RETRY_MS));
}

/** What to serve while a site is down: the last reading of it, with its original date. */
function chooseWhileDown(stored: StoredMenu, reading: SiteReading): StoredMenu | undefined {
  if (hasMenu(stored)) {
    // Text from one page that answered is no substitute for the dishes of one that did not.
    const isReplaced = stored.sections.length > 0 ? reading.sections.length > 0 : hasMenu(reading);
    return isReplaced ? undefined : stored;
  }
  if (hasMenu(reading) || stored.problem) return undefined;
  // An earlier reader's "no menu" says little, but its hours still stand.
  return stored.readerVersion === READER_VERSION ? stored : { ...stored, problem: reading.problem };
}

/** The deployment's business feed and menus. */
export class Catalog extends DurableObject<Env> {
  readonly #snapshots: SnapshotStore;
  readonly #sync: FeedSync;
  readonly #menus: MenuStore;
  readonly #nostr = new NostrDirectory(this.ctx.storage, () => getConfig(this.env).nostrRelays);
  readonly #nostrMenus = new NostrMenus(this.ctx.storage);
  readonly #pendingReads = new Map<number, Promise<StoredMenu>>();

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    migrate(ctx.storage, MIGRATIONS);
    this.#snapshots = new SnapshotStore(ctx.storage.sql);
    this.#sync = new FeedSync(ctx.storage, env, this.#snapshots);
    this.#menus = new MenuStore(ctx.storage);
  }

  override alarm(): Promise<void> {
    return this.#sync.advance();
  }

  /** Returns one page of the feed as JSON text, or the reason that there is none. */
  async feedPage(request: PageRequest): Promise<{ json: string } | "not_ready" | "walk_expired"> {
    await this.#sync.ensureRunning();
    const { current } = this.#snapshots;
    const snapshot = request.snapshotToken ? this.#snapshots.find(request.snapshotToken) : current;
    // Once the operator removes a source, a snapshot that includes it must not be served, even
    // while the next sync is running.
    const allowed = getConfig(this.env).feed?.sources ?? [];
    if (!current?.sources.every((source) => allowed.includes(source))) return "not_ready";
    if (!snapshot?.sources.every((source) => allowed.includes(source))) return "walk_expired";
    const metadata = JSON.stringify(buildPageMetadata(request, snapshot, current));
    return {
      json: `${metadata.slice(0, -1)},"businesses":${this.#snapshots.page(snapshot.token, request.offset, request.size)}}`,
    };
  }

  listNostrRestaurants(): Promise<Directory> {
    return this.#nostr.list();
  }

  listHeldNostrRestaurants(): Directory {
    return this.#nostr.listHeld();
  }

  nostrMenu(restaurant: HeldRestaurant): NostrMenu {
    return this.#nostrMenus.getMenu(restaurant);
  }

  nostrDishes(restaurants: HeldRestaurant[], words: string[], diets: Diet[]): NostrDishes {
    return this.#nostrMenus.searchDishes(restaurants, words, diets);
  }

  nostrOffers(restaurants: HeldRestaurant[]): OfferHolder[] {
    return this.#nostrMenus.listOfferHolders(restaurants);
  }

  restartSync(): Promise<void> {
    return this.#sync.restart();
  }

  status(): CatalogStatus {
    const { current } = this.#snapshots;
    const published = current && {
      businesses: current.total,
      changes_token: current.token,
      since: new Date(current.published_at).toISOString(),
    };
    return {
      sync: this.#sync.progress,
      published: published ?? null,
      menus: this.#menus.listMenuOwners([]).length,
    };
  }

  /** The operator's menu if there is one, else what the site says. */
  async menu(venue: Venue): Promise<StoredMenu> {
    return this.#menus.get(venue.id, "operator") ?? this.#getSiteMenu(venue);
  }

  /** Hours and offers: the operator's where given, else the site's. */
  async extras(venue: Venue): Promise<Omit<StoredMenu, "sections" | "texts">> {
    const operatorMenu = this.#menus.get(venue.id, "operator");
    const {
      sections: _,
      texts: __,
      ...chosen
    } = operatorMenu?.hours.length ? operatorMenu : await this.#getSiteMenu(venue);
    return operatorMenu?.offers.length ? { ...chosen, offers: operatorMenu.offers } : chosen;
  }

  /** The operator's offers if there are any, else the site's. */
  async offers(venue: Venue): Promise<Pick<StoredMenu, "kind" | "offers" | "readAt" | "problem">> {
    const operatorMenu = this.#menus.get(venue.id, "operator");
    const { kind, offers, readAt, problem } = operatorMenu?.offers.length
      ? operatorMenu
      : await this.#getSiteMenu(venue);
    return { kind, offers, readAt, problem };
  }

  listOfferHolders(): ReturnType<typeof listOfferHolders> {
    return listOfferHolders(this.ctx.storage.sql);
  }

  setOperatorMenu(venue: Venue, content: UploadedMenu | undefined): void {
    this.#menus.set(
      venue,
      "operator",
      content && { ...content, kind: "operator", readAt: Date.now() },
    );
  }

  listMenuOwners(diets: Diet[]): MenuOwner[] {
    return this.#menus.listMenuOwners(diets);
  }

  dishes(query: DishQuery): DishMatches {
    return this.#menus.search(query);
  }

  async #getSiteMenu(venue: Venue): Promise<StoredMenu> {
    const stored = this.#menus.get(venue.id, "website");
    if (stored && isFresh(stored)) return stored;
    const pending =
      this.#pendingReads.get(venue.id) ??
      this.#refreshSiteMenu(venue, stored).finally(() => this.#pendingReads.delete(venue.id));
    this.#pendingReads.set(venue.id, pending);
    return pending;
  }

  async #refreshSiteMenu(venue: Venue, stored: StoredMenu | undefined): Promise<StoredMenu> {
    const readAt = Date.now();
    const reading = await readSite(venue, getConfig(this.env).sandbox).catch(
      (error: unknown): SiteReading => {
        if (!(error instanceof SiteError)) throw error;
        const { isLasting, message } = error;
        return { sections: [], hours: [], offers: [], problem: { isLasting, message } };
      },
    );
    const { problem } = reading;
    if (problem) log("info", "menu.site_unread", { venue: venue.id, message: problem.message });
    const isDown = problem?.isLasting === false;
    const kept = isDown && stored ? chooseWhileDown(stored, reading) : undefined;
    const menu: StoredMenu = {
      ...(kept ?? { ...reading, kind: "website", readAt }),
      readerVersion: READER_VERSION,
      staleAt: Date.now() + (isDown ? SITE_RETRY_MS : SITE_FRESH_MS),
    };
    this.#menus.set(venue, "website", menu);
    return menu;
  }
}
