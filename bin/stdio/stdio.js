/** `tableside stdio`: the home server, for a client that speaks MCP on standard input and output. */
import { getStateDir } from "../saved.js";
import { ensureServer, findServerUrl } from "./server.js";

/** @type {(folder: string, flags: import("../home/settings.js").Flags) => Promise<number>} */
export async function stdio(folder, flags) {
  if (Object.values(flags).some((value) => value !== undefined) && (await findServerUrl(folder)))
    console.error("Tableside is already running, so it keeps its own port and diners.");
  /** @type {Promise<string> | undefined} */
  let pending;
  const server = {
    find: () => findServerUrl(folder),
    ensure: () => (pending ??= ensureServer(folder, flags).finally(() => (pending = undefined))),
  };
  await server.ensure();
  // The server has installed the packages that this needs, with its output in its own log.
  const { runBridge } = await import("./bridge.js");
  await runBridge(server, getStateDir(folder, "live"));
  // A sign-in may still be waiting for the browser.
  return process.exit(0);
}
