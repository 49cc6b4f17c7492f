import { DurableObject } from "cloudflare:workers";
import * as z from "zod";
import { getErrorMessage, log } from "../../support/log.ts";
import { FIRST_FORMAT, migrate, Records } from "../../support/storage.ts";
import { withTimeout } from "../../support/timing.ts";

const HOUR_MS = 60 * 60_000;
/** Longer than an access token lives, and far longer than KV goes on serving a deleted value. */
const KEEP_DELETION_MS = 2 * HOUR_MS;
const KV_TIMEOUT_MS = 5000;

/** `id` is the OAuth provider's key. An entry with no value records that the key was deleted. */
export const oauthEntry = z.object({
  id: z.string(),
  value: z.string().optional(),
  expiresAt: z.number().optional(),
});
export type OAuthEntry = z.infer<typeof oauthEntry>;

/** The provider names a token `token:<diner>:<grant>:<hash>`, and its grant `grant:<diner>:<grant>`. */
function toGrantKey(key: string): string {
  return key.replace(/^token:([^:]+:[^:]+):.*/, "grant:$1");
}

function isExpired({ expiresAt = Infinity }: OAuthEntry): boolean {
  return expiresAt <= Date.now();
}

function waitForKv<T>(operation: Promise<T>): Promise<T> {
  return withTimeout(KV_TIMEOUT_MS, operation, () => new Error("OAUTH_KV did not answer."));
}

/**
 * Holds OAuth clients, grants and tokens. KV cannot: it allows one write a second to a key and
 * serves stale reads, while a sign-in writes its grant twice in a moment.
 *
 * Version 0.1.0 kept them in OAUTH_KV, so a key that is not here is looked for there. A deletion is
 * recorded, and hides KV's copy until that has gone too.
 */
export class OAuthStore extends DurableObject<Env> {
  readonly #entries = new Records(this.ctx.storage, "entry", oauthEntry);

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    migrate(ctx.storage, [FIRST_FORMAT]);
  }

  async read(key: string): Promise<string | undefined> {
    const released = this.#entries.get(key) ? null : await this.#readKv(key);
    // Looked up after the wait, in which the key may have been written or deleted.
    const entry = this.#entries.get(key) ?? { id: key, value: released ?? undefined };
    return this.#isLive(entry) ? entry.value : undefined;
  }

  /** A deleted grant stays deleted, or a refresh that was under way would bring it back. */
  async write(entry: OAuthEntry): Promise<void> {
    if (this.#isDeleted(entry.id)) return;
    this.#entries.put(entry);
    if (entry.expiresAt) await this.#scheduleCleanUp(entry.expiresAt);
  }

  async remove(key: string): Promise<void> {
    const expiresAt = Date.now() + KEEP_DELETION_MS;
    this.#entries.put({ id: key, expiresAt });
    await this.#scheduleCleanUp(expiresAt);
    await this.#removeFromKv(key);
  }

  /** Lists every key at once, with no paging. */
  async listKeys(prefix: string): Promise<string[]> {
    const released = await this.#listKv(prefix);
    const byKey = new Map([...released, ...this.#entries.all(prefix)].map((one) => [one.id, one]));
    return [...byKey.values()].filter((entry) => this.#isLive(entry)).map(({ id }) => id);
  }

  override async alarm(): Promise<void> {
    for (const entry of this.#entries.all().filter(isExpired)) {
      if (await this.#removeFromKv(entry.id)) this.#entries.delete(entry.id);
      else this.#entries.put({ id: entry.id, expiresAt: Date.now() + KEEP_DELETION_MS });
    }
    const next = this.#entries
      .all()
      .reduce((soonest, { expiresAt = Infinity }) => Math.min(soonest, expiresAt), Infinity);
    if (next < Infinity) await this.#scheduleCleanUp(next);
  }

  #isDeleted(key: string): boolean {
    return [key, toGrantKey(key)].some((id) => {
      const entry = this.#entries.get(id);
      return entry !== undefined && entry.value === undefined;
    });
  }

  #isLive(entry: OAuthEntry): boolean {
    return !isExpired(entry) && !this.#isDeleted(entry.id);
  }

  #readKv(key: string): Promise<string | null> {
    return waitForKv(this.env.OAUTH_KV.get(key)).catch((error: unknown) => {
      // A refused token is only refreshed, but a refused grant or client would sign the diner out.
      if (key.startsWith("token:")) return null;
      throw error;
    });
  }

  async #listKv(prefix: string, cursor?: string): Promise<OAuthEntry[]> {
    const page = await waitForKv(this.env.OAUTH_KV.list({ prefix, cursor }));
    const entries = page.keys.map(({ name }) => ({ id: name }));
    return page.list_complete
      ? entries
      : [...entries, ...(await this.#listKv(prefix, page.cursor))];
  }

  /** Returns true if KV had no such key. It reads first, because free deletions are few. */
  async #removeFromKv(key: string): Promise<boolean> {
    try {
      if ((await waitForKv(this.env.OAUTH_KV.get(key))) === null) return true;
      await waitForKv(this.env.OAUTH_KV.delete(key));
    } catch (error) {
      log("warn", "kv.failed", { action: "delete", error: getErrorMessage(error) });
    }
    return false;
  }

  /** On the hour, so that one alarm serves many entries. */
  async #scheduleCleanUp(time: number): Promise<void> {
    const due = Math.ceil(time / HOUR_MS) * HOUR_MS;
    const alarm = await this.ctx.storage.getAlarm();
    if (alarm === null || alarm > due || alarm <= Date.now()) await this.ctx.storage.setAlarm(due);
  }
}
