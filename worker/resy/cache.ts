import { waitUntil } from "cloudflare:workers";
import * as z from "zod";
import { citySchema, listingSchema, venueSchema } from "../model/restaurant.ts";
import { getErrorMessage, log } from "../support/log.ts";
import { withTimeout } from "../support/timing.ts";

const KV_TIMEOUT_MS = 1500;
/**
 * KV can report a key as absent for a minute after a write, so the gateway also keeps the value in
 * memory for this long.
 */
export const KV_LAG_SECONDS = 120;
const DAY_SECONDS = 24 * 60 * 60;

/** A kind of cached value. A change of format takes a new version in the prefix. */
export interface CacheKind<T> {
  prefix: string;
  schema: z.ZodType<T>;
  ttlSeconds: number;
}

function defineCacheKind<T>(
  prefix: string,
  schema: z.ZodType<T>,
  ttlSeconds: number,
): CacheKind<T> {
  return { prefix, schema, ttlSeconds };
}

export const VENUES = defineCacheKind("venue:v1", venueSchema, DAY_SECONDS);
export const VENUE_IDS_BY_SLUG = defineCacheKind("slug:v1", z.number(), 7 * DAY_SECONDS);
export const VENUE_IDS_BY_NAME = defineCacheKind("name:v1", z.number(), 7 * DAY_SECONDS);
export const TOCK_LISTINGS = defineCacheKind("tock:v1", listingSchema, 7 * DAY_SECONDS);
export const CITIES = defineCacheKind("cities:v1", z.array(citySchema), 30 * DAY_SECONDS);

export function slugKey({ city, slug }: { city: string; slug: string }): string {
  return `${city}/${slug}`;
}

export interface CacheEntry {
  key: string;
  json: string;
  ttlSeconds: number;
}

/** The gateway, which counts the day's writes and keeps the values that KV could not take. */
export interface CacheWriter {
  writeToCache(entry: CacheEntry): Promise<void>;
  readUnwritten(key: string): Promise<string | null>;
}

/** Returns undefined if the operation fails or hangs. */
export async function tryKv<T>(
  action: string,
  operation: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await withTimeout(KV_TIMEOUT_MS, operation(), () => new Error("timed out"));
  } catch (error) {
    log("warn", "kv.failed", { action, error: getErrorMessage(error) });
    return undefined;
  }
}

/** Wraps KV so that a failure counts as a cache miss and never throws. */
export class Cache {
  readonly #kv: KVNamespace;
  readonly #apiHost: string;
  readonly #getWriter: () => CacheWriter;

  constructor(kv: KVNamespace, apiUrl: string, getWriter: () => CacheWriter) {
    this.#kv = kv;
    this.#apiHost = new URL(apiUrl).host;
    this.#getWriter = getWriter;
  }

  async get<T>(kind: CacheKind<T>, id: string | number): Promise<T | undefined> {
    return (await this.lookUp(kind, id)) ?? undefined;
  }

  /**
   * Returns null if the value is absent and undefined if KV failed. The difference matters for a
   * value that cannot be fetched from Resy again.
   */
  async lookUp<T>(kind: CacheKind<T>, id: string | number): Promise<T | null | undefined> {
    const key = this.#buildKey(kind, id);
    const stored = await tryKv("read", async (): Promise<unknown> => {
      const json = (await this.#kv.get(key)) ?? (await this.#getWriter().readUnwritten(key));
      return JSON.parse(json ?? "null");
    });
    return stored === undefined ? undefined : (kind.schema.safeParse(stored).data ?? null);
  }

  /** Writes in the background. */
  put<T>(kind: CacheKind<T>, id: string | number, value: T): void {
    const entry = {
      key: this.#buildKey(kind, id),
      json: JSON.stringify(value),
      ttlSeconds: kind.ttlSeconds,
    };
    waitUntil(tryKv("write", () => this.#getWriter().writeToCache(entry)));
  }

  /** Null if the key is absent; undefined if KV failed. */
  readText(key: string): Promise<string | null | undefined> {
    return tryKv("read", () => this.#kv.get(key));
  }

  writeText(key: string, value: string): Promise<void> {
    return tryKv("write", () => this.#kv.put(key, value));
  }

  /**
   * The key includes the API's host, so that sandbox restaurants never appear in real results, even
   * in a shared namespace.
   */
  #buildKey({ prefix }: CacheKind<unknown>, id: string | number): string {
    return `${prefix}:${this.#apiHost}:${id}`;
  }
}
