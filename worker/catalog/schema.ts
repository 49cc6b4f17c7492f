import type { Migration } from "../support/storage.ts";

export const MIGRATIONS: Migration[] = [
  ({ sql }) =>
    void sql.exec(`
      -- Each published feed is a whole snapshot, so that a walk can finish on the one it began.
      CREATE TABLE snapshots (token TEXT PRIMARY KEY, published_at INTEGER NOT NULL, total INTEGER NOT NULL, sources TEXT NOT NULL);
      CREATE TABLE businesses (
        token TEXT NOT NULL, position INTEGER NOT NULL, id INTEGER NOT NULL, source TEXT NOT NULL, json TEXT NOT NULL,
        PRIMARY KEY (token, position)
      ) WITHOUT ROWID;

      -- A sync's work. A step with a page lists a source; one with an id reads a venue.
      CREATE TABLE steps (
        key TEXT PRIMARY KEY, source TEXT NOT NULL, page INTEGER, id INTEGER,
        attempts INTEGER NOT NULL DEFAULT 0, outcome TEXT, json TEXT, previous TEXT
      );
      CREATE INDEX steps_to_do ON steps (attempts, id) WHERE outcome IS NULL;

      CREATE TABLE menus (
        restaurant_id INTEGER NOT NULL, kind TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (restaurant_id, kind)
      );
      -- The menus in force, for searching.
      CREATE TABLE holders (restaurant_id INTEGER PRIMARY KEY, listing TEXT NOT NULL, read_at INTEGER NOT NULL, is_operators INTEGER NOT NULL);
      CREATE TABLE dishes (id INTEGER PRIMARY KEY, restaurant_id INTEGER NOT NULL, diets TEXT NOT NULL, json TEXT NOT NULL);
      CREATE INDEX dishes_by_restaurant ON dishes (restaurant_id);
      CREATE VIRTUAL TABLE dish_words USING fts5 (name, rest, tokenize = 'porter unicode61 remove_diacritics 2');
    `),
];
