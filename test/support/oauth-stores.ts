import { runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";

const allStores = () => Array.from({ length: 8 }, (_, n) => env.OAUTH_STORE.getByName(`${n}`));

/** Everything that the stores hold, as text. */
export async function readOAuthStores() {
  const read = (store) => runInDurableObject(store, (_, { storage }) => [...storage.kv.list()]);
  return JSON.stringify(await Promise.all(allStores().map(read)));
}

export const runOAuthAlarms = () => Promise.all(allStores().map(runDurableObjectAlarm));
