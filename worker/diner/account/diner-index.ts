/** The list of diners, which a key rotation needs because Durable Objects cannot be listed. */
import { getErrorMessage, log } from "../../support/log.ts";
import { SerialQueue, sleep, withTimeout } from "../../support/timing.ts";

const INDEX_PREFIX = "diner:";
/** In the diner's own storage. It saves a write to KV each time that the object starts. */
const IS_LISTED_KEY = "index:listed";
const TIMEOUT_MS = 2000;
/** KV refuses a second write to a key within a second. */
const KV_WRITE_GAP_MS = 1100;

export async function listDinerIds(env: Env, cursor?: string): Promise<string[]> {
  const page = await env.OAUTH_KV.list({ prefix: INDEX_PREFIX, cursor });
  const ids = page.keys.map(({ name }) => name.slice(INDEX_PREFIX.length));
  return page.list_complete ? ids : [...ids, ...(await listDinerIds(env, page.cursor))];
}

export class DinerIndexEntry {
  readonly #kv: KVNamespace;
  readonly #storage: SyncKvStorage;
  readonly #key: string;
  /** A slow write must not land after the removal that followed it. */
  readonly #queue = new SerialQueue();

  constructor(env: Env, storage: DurableObjectStorage, dinerId: string) {
    this.#kv = env.OAUTH_KV;
    this.#storage = storage.kv;
    this.#key = INDEX_PREFIX + dinerId;
  }

  /** Never throws, since a diner can do without it. The object's next start tries again. */
  async add(): Promise<void> {
    const write = this.#queue.run(async () => {
      if (this.#storage.get(IS_LISTED_KEY)) return;
      await this.#kv.put(this.#key, "");
      this.#storage.put(IS_LISTED_KEY, true);
    });
    await withTimeout(TIMEOUT_MS, write, () => new Error("KV did not answer.")).catch(
      (error: unknown) => log("warn", "diner.not_indexed", { error: getErrorMessage(error) }),
    );
  }

  remove(): Promise<void> {
    return this.#queue.run(async () => {
      this.#storage.delete(IS_LISTED_KEY);
      await this.#kv.delete(this.#key).catch(async () => {
        await sleep(KV_WRITE_GAP_MS);
        await this.#kv.delete(this.#key);
      });
    });
  }
}
