/** `npm start -- --nostr`: the sandbox, with a relay on this machine and one invented restaurant. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findFreePort, startWithSandbox, startWrangler } from "./servers.js";
import { installIfNeeded, ROOT, UsageError } from "./toolchain.js";

const RELAY_CONFIG = "test/sandbox/nostr/wrangler.toml";

export const NOSTR_NOTE = `Nostr is on. In the playground, try "Search Nostr" and "Request a table". Birch & Brine
confirms up to 4 guests, offers 5 or 6 another time, ignores 7 and declines more.`;

/**
 * Stopping the Worker stops the relay too.
 * @param {import("./servers.js").ServerOptions} options
 * @returns {Promise<import("./servers.js").Server & { relayUrl: string }>}
 */
export async function startWithRelay(options) {
  if (!existsSync(join(ROOT, RELAY_CONFIG)))
    throw new UsageError("--nostr needs a checkout of Tableside: the package has no relay in it.");
  // The relay is a development package, so that nobody who only runs Tableside installs it.
  installIfNeeded({ dev: true });
  await findFreePort(options.port);
  const stateDir = join(options.stateDir, "relay");
  const relay = await startWrangler(RELAY_CONFIG, { stateDir, quiet: true });
  const relayUrl = relay.url.replace("http", "ws");
  const settings = { ...options.settings, NOSTR_RELAYS: relayUrl };
  const worker = await startWithSandbox({ ...options, settings }).catch(
    async (/** @type {unknown} */ error) => {
      await relay.stop();
      throw error;
    },
  );
  return {
    url: worker.url,
    relayUrl,
    exited: Promise.race([worker.exited, relay.exited]),
    async stop() {
      await Promise.all([worker.stop(), relay.stop()]);
    },
  };
}
