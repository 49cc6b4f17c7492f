/** Stores menus, and searches their dishes. */
import * as z from "zod";
import {
  type Diet,
  type FoundDish,
  type FoundPassage,
  foundDish,
  foundPassage,
} from "../../contract/menu.ts";
import { type Listing, listingSchema, type Venue } from "../../model/restaurant.ts";
import { fold } from "../../support/text.ts";
import { adaptToDiets } from "./choices.ts";
import { hasMenu, SEARCHABLE_MS, type StoredMenu, storedMenuSchema } from "./model.ts";
import { splitPassages } from "./passages.ts";
import { applyTrustToDish, findVoucher } from "./trust.ts";

const MAX_SEARCH_RESULTS = 40;
const MAX_DISHES_WITH_CHOICES = 5000;

const originSchema = storedMenuSchema.pick({ kind: true, approval: true });

export interface MenuOwner {
  listing: Listing;
  /** How many of its dishes declare the diets asked for. */
  suitable: number;
}

export interface DishQuery {
  restaurantIds: number[];
  words: string[];
  diets: Diet[];
  /** The keys whose signatures the operator trusts. */
  signingKeys: string[];
}

export interface DishMatches {
  dishes: FoundDish[];
  total: number;
  /** Dishes that suit the diets only with one of their choices. */
  adapted: (FoundDish & { only_with: string[] })[];
  totalAdapted: number;
  passages: FoundPassage[];
  totalPassages: number;
  /** Of the menus asked about, how many have dishes, how many have text, and how many lack a part. */
  menus: { withDishes: number; withText: number; partial: number };
}

/** Passages of text are searched in the dishes' table, where they have no list of diets at all. */
const IS_PASSAGE = "dishes.diets = ''";
const HAS_DIET_CHOICE =
  "EXISTS (SELECT 1 FROM json_each(dishes.json, '$.choices') WHERE value -> 'diets' IS NOT NULL)";
const IS_ASKED = "restaurant_id IN (SELECT value FROM json_each(?))";

/**
 * Matches a dish that has every diet in a JSON list. A dish's diets are stored as " vegan halal ".
 */
const HAS_DIETS =
  "NOT EXISTS (SELECT 1 FROM json_each(?) WHERE instr(dishes.diets, ' ' || value || ' ') = 0)";

export class MenuStore {
  readonly #storage: DurableObjectStorage;

  constructor(storage: DurableObjectStorage) {
    this.#storage = storage;
  }

  get(restaurantId: number, kind: StoredMenu["kind"]): StoredMenu | undefined {
    const [row] = this.#storage.sql.exec<{ json: string }>(
      "SELECT json FROM menus WHERE restaurant_id = ? AND kind = ?",
      restaurantId,
      kind,
    );
    return row && storedMenuSchema.parse(JSON.parse(row.json));
  }

  /** Stores a menu, or with undefined removes it. */
  set(venue: Venue, kind: StoredMenu["kind"], menu: StoredMenu | undefined): void {
    const { sql } = this.#storage;
    this.#storage.transactionSync(() => {
      if (menu)
        sql.exec(
          "INSERT OR REPLACE INTO menus VALUES (?, ?, ?)",
          venue.id,
          kind,
          JSON.stringify({
            ...menu,
            restaurant: { ...listingSchema.parse(venue), timeZone: venue.timeZone },
          }),
        );
      else sql.exec("DELETE FROM menus WHERE restaurant_id = ? AND kind = ?", venue.id, kind);
      this.#index(venue);
    });
  }

  /** With diets, a menu that is only text is left out, since it cannot be judged. */
  listMenuOwners(diets: Diet[]): MenuOwner[] {
    const rows = this.#storage.sql.exec<{ listing: string; suitable: number }>(
      `SELECT listing, (SELECT count(*) FROM dishes WHERE dishes.restaurant_id = holders.restaurant_id AND ${HAS_DIETS}) AS suitable
       FROM holders WHERE (is_operators OR read_at > ?)
       AND (? OR EXISTS (SELECT 1 FROM dishes WHERE dishes.restaurant_id = holders.restaurant_id AND NOT ${IS_PASSAGE}))
       ORDER BY suitable DESC, restaurant_id`,
      JSON.stringify(diets),
      Date.now() - SEARCHABLE_MS,
      Number(diets.length === 0),
    );
    return Array.from(rows, ({ listing, suitable }) => ({
      listing: listingSchema.parse(JSON.parse(listing)),
      suitable,
    }));
  }

  search(query: DishQuery): DishMatches {
    const dishes = this.#findRows(query, `NOT ${IS_PASSAGE}`);
    const passages = this.#findRows(query, IS_PASSAGE);
    const adapted = query.diets.length > 0 ? this.#findAdapted(query) : [];
    return {
      dishes: this.#addTrust(z.array(foundDish).parse(dishes.found), query.signingKeys),
      total: dishes.total,
      adapted: this.#addTrust(adapted.slice(0, MAX_SEARCH_RESULTS), query.signingKeys),
      totalAdapted: adapted.length,
      passages: z.array(foundPassage).parse(passages.found),
      totalPassages: passages.total,
      menus: this.#countMenus(query.restaurantIds),
    };
  }

  #findAdapted(query: DishQuery): DishMatches["adapted"] {
    const { found } = this.#findRows(
      { ...query, diets: [] },
      HAS_DIET_CHOICE,
      MAX_DISHES_WITH_CHOICES,
    );
    return z
      .array(foundDish)
      .parse(found)
      .flatMap((dish) => adaptToDiets(dish, query.diets) ?? []);
  }

  /** This is not stored with the dishes, because the trusted keys can change. */
  #addTrust<T extends FoundDish>(dishes: T[], keys: string[]): T[] {
    const rows = this.#storage.sql.exec<{ id: number; origin: string }>(
      `SELECT restaurant_id AS id, json_remove(json, '$.sections') AS origin FROM menus WHERE ${IS_ASKED} AND kind = 'operator'`,
      JSON.stringify(dishes.map(({ restaurant_id }) => Number(restaurant_id))),
    );
    const uploads = new Map(
      Array.from(rows, ({ id, origin }) => [String(id), originSchema.parse(JSON.parse(origin))]),
    );
    return dishes.map((dish) => {
      const origin = uploads.get(dish.restaurant_id) ?? { kind: "website" };
      return { ...applyTrustToDish(dish, origin, keys), vouched_by: findVoucher(origin, keys) };
    });
  }

  #countMenus(restaurantIds: number[]): DishMatches["menus"] {
    const count = (from: string, condition: string): number =>
      this.#storage.sql
        .exec<{ count: number }>(
          `SELECT count(DISTINCT restaurant_id) AS count FROM ${from} WHERE ${IS_ASKED} AND ${condition}`,
          JSON.stringify(restaurantIds),
        )
        .one().count;
    return {
      withDishes: count("dishes", `NOT ${IS_PASSAGE}`),
      withText: count("dishes", IS_PASSAGE),
      partial: count(
        "holders JOIN menus USING (restaurant_id)",
        "NOT is_operators AND coalesce(json -> 'problem', json -> 'cutBy', json -> 'unreadLinks') IS NOT NULL",
      ),
    };
  }

  #findRows(
    { restaurantIds, words, diets }: DishQuery,
    condition: string,
    limit = MAX_SEARCH_RESULTS,
  ): { found: unknown[]; total: number } {
    // Each word is quoted, so that none of it is FTS5 syntax.
    const match = words.map((word) => `"${word.replaceAll('"', "")}"`).join(" ");
    const from = match
      ? "(SELECT rowid, bm25(dish_words, 4, 1) AS score FROM dish_words WHERE dish_words MATCH ? LIMIT -1) AS hits JOIN dishes ON dishes.id = hits.rowid"
      : "dishes";
    const rows = this.#storage.sql
      .exec<{ json: string; total: number }>(
        `SELECT json, count(*) OVER () AS total FROM ${from}
         WHERE ${IS_ASKED} AND ${condition} AND ${HAS_DIETS} ORDER BY ${match ? "score," : ""} dishes.id LIMIT ${limit}`,
        ...(match ? [match] : []),
        JSON.stringify(restaurantIds),
        JSON.stringify(diets),
      )
      .toArray();
    return {
      found: rows.map(({ json }): unknown => JSON.parse(json)),
      total: rows[0]?.total ?? 0,
    };
  }

  /** Only the menu in force is searchable: the operator's, else the site's. */
  #index(listing: Listing): void {
    const { sql } = this.#storage;
    const { id } = listing;
    sql.exec(
      "DELETE FROM dish_words WHERE rowid IN (SELECT id FROM dishes WHERE restaurant_id = ?)",
      id,
    );
    sql.exec("DELETE FROM dishes WHERE restaurant_id = ?", id);
    sql.exec("DELETE FROM holders WHERE restaurant_id = ?", id);
    const menu = this.get(id, "operator") ?? this.get(id, "website");
    if (!menu || !hasMenu(menu)) return;

    sql.exec(
      "INSERT INTO holders VALUES (?, ?, ?, ?)",
      id,
      JSON.stringify(listingSchema.parse(listing)),
      menu.readAt,
      Number(menu.kind === "operator"),
    );
    const origin = {
      restaurant_id: String(id),
      restaurant_name: listing.name,
      menu_date: new Date(menu.readAt).toISOString().slice(0, 10),
    };
    const add = (found: FoundDish | FoundPassage, name: string, rest: string): void => {
      const row = sql
        .exec<{ id: number }>(
          "INSERT INTO dishes (restaurant_id, diets, json) VALUES (?, ?, ?) RETURNING id",
          id,
          "diets" in found ? ` ${found.diets.join(" ")} ` : "",
          JSON.stringify(found),
        )
        .one();
      sql.exec(
        "INSERT INTO dish_words (rowid, name, rest) VALUES (?, ?, ?)",
        row.id,
        fold(name),
        fold(rest),
      );
    };
    for (const { name: section, dishes } of menu.sections) {
      for (const dish of dishes)
        add({ ...dish, ...origin, section }, dish.name, `${dish.description ?? ""} ${section}`);
    }
    for (const { words, shown } of (menu.texts ?? []).flatMap(({ text }) => splitPassages(text)))
      add({ ...origin, menu_text: shown }, "", words);
  }
}
