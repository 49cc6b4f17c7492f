/** Makes every write to the CACHE namespace, within the free plan's allowance. */
import * as z from "zod";
import { Records } from "../../support/storage.ts";
import { type CacheEntry, type CacheWriter, tryKv } from "../cache.ts";

/** The free plan allows an account 1,000. The rest are for the api_key and the list of diners. */
const MAX_WRITES_A_DAY = 800;
const DAY_MS = 86_400_000;
const COUNT_KEY = "kv_writes";

const dailyCount = z.object({ day: z.number(), count: z.number() }).catch({ day: 0, count: 0 });
const unwrittenEntry = z.object({ id: z.string(), json: z.string(), expiresAt: z.number() });

/**
 * A value that KV cannot take stays in the gateway's own storage. Dropping it would cost another
 * request to Resy, and a Tock listing cannot be asked for by its id at all.
 */
export class CacheWrites implements CacheWriter {
  readonly #kv: KVNamespace;
  readonly #storage: DurableObjectStorage;
  readonly #unwritten: Records<z.infer<typeof unwrittenEntry>>;

  constructor(kv: KVNamespace, storage: DurableObjectStorage) {
    this.#kv = kv;
    this.#storage = storage;
    this.#unwritten = new Records(storage, "unwritten", unwrittenEntry);
  }

  async writeToCache({ key, json, ttlSeconds }: CacheEntry): Promise<void> {
    const write = (): Promise<boolean> =>
      this.#kv.put(key, json, { expirationTtl: ttlSeconds }).then(() => true);
    if (this.#countWrite() && (await tryKv("write", write))) return;
    this.#unwritten.put({ id: key, json, expiresAt: Date.now() + ttlSeconds * 1000 });
  }

  async readUnwritten(key: string): Promise<string | null> {
    const entry = this.#unwritten.get(key);
    return entry && entry.expiresAt > Date.now() ? entry.json : null;
  }

  /** Returns false once the day's writes are used up. Cloudflare's day begins at midnight UTC. */
  #countWrite(): boolean {
    const day = Math.floor(Date.now() / DAY_MS);
    const stored = dailyCount.parse(this.#storage.kv.get(COUNT_KEY));
    const count = stored.day === day ? stored.count : 0;
    if (count >= MAX_WRITES_A_DAY) return false;
    if (count === 0) this.#deleteExpired();
    // The write is unconfirmed, so that no answer waits for the disk.
    void this.#storage.put(COUNT_KEY, { day, count: count + 1 }, { allowUnconfirmed: true });
    return true;
  }

  #deleteExpired(): void {
    for (const { id, expiresAt } of this.#unwritten.all())
      if (expiresAt <= Date.now()) this.#unwritten.delete(id);
  }
}
