/** The OAuth provider can only use KV, so this gives it the `OAuthStore` objects in KV's shape. */
import { NEAR_RESY, pickShard } from "../../support/placement.ts";
import type { OAuthStore } from "./oauth-store.ts";

/** This is part of the stored format: with another count, no existing key would be found. */
const STORE_COUNT = 8;

/** A key's second part is its diner or its client, so a diner's grants and tokens stay together. */
export async function getOAuthStore(env: Env, key: string): Promise<DurableObjectStub<OAuthStore>> {
  const owner = key.split(":")[1];
  if (!owner) throw new Error("An OAuth key or prefix must name its diner or its client.");
  return env.OAUTH_STORE.getByName(String(await pickShard(owner, STORE_COUNT)), NEAR_RESY);
}

export async function listDinersWithGrants(env: Env): Promise<string[]> {
  const lists = Array.from({ length: STORE_COUNT }, (_, shard) =>
    env.OAUTH_STORE.getByName(String(shard), NEAR_RESY).listKeys("grant:"),
  );
  return (await Promise.all(lists)).flat().flatMap((key) => key.split(":")[1] ?? []);
}

/** The part of KV that the provider needs. Given no metadata in a list, it reads each value. */
interface ProviderKv {
  get(key: string, options?: { type: "json" }): Promise<unknown>;
  put(key: string, value: string, options?: KVNamespacePutOptions): Promise<void>;
  delete(key: string): Promise<void>;
  list(options: { prefix: string }): Promise<{ keys: { name: string }[]; list_complete: true }>;
}

export type ProviderEnv = Omit<Env, "OAUTH_KV"> & { OAUTH_KV: ProviderKv };

/** KV's limit. Keys are built from what clients send, so a longer one simply does not exist. */
const MAX_KEY_BYTES = 512;

function isPossibleKey(key: string): boolean {
  return /^\w+:[^:]/.test(key) && new TextEncoder().encode(key).byteLength <= MAX_KEY_BYTES;
}

function toExpiresAt({ expiration, expirationTtl }: KVNamespacePutOptions): number | undefined {
  if (expirationTtl) return Date.now() + expirationTtl * 1000;
  return expiration && expiration * 1000;
}

export function createProviderEnv(env: Env): ProviderEnv {
  const kv: ProviderKv = {
    async get(key, options) {
      const value = isPossibleKey(key)
        ? await (await getOAuthStore(env, key)).read(key)
        : undefined;
      return value && options?.type === "json" ? (JSON.parse(value) as unknown) : (value ?? null);
    },
    async put(key, value, options = {}) {
      const store = await getOAuthStore(env, key);
      await store.write({ id: key, value, expiresAt: toExpiresAt(options) });
    },
    async delete(key) {
      if (isPossibleKey(key)) await (await getOAuthStore(env, key)).remove(key);
    },
    async list({ prefix }) {
      const names = isPossibleKey(prefix)
        ? await (await getOAuthStore(env, prefix)).listKeys(prefix)
        : [];
      return { keys: names.map((name) => ({ name })), list_complete: true };
    },
  };
  return { ...env, OAUTH_KV: kv };
}
