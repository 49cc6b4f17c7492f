/** `tableside`: the Worker, the sandbox and the playground, until interrupted. */
import { NOSTR_NOTE, startWithRelay } from "./nostr-demo.js";
import { startPlayground } from "./playground.js";
import { forgetToken, getStateDir, saveToken } from "./saved.js";
import { findFreePort, startWithSandbox } from "./servers.js";
import { prepareLocalRun } from "./settings.js";
import { formatCommand, installIfNeeded, waitForInterrupt } from "./toolchain.js";

/** @type {(port: number, folder: string, hasNostr?: boolean) => Promise<number>} */
export async function serveSandbox(port, folder, hasNostr = false) {
  installIfNeeded({ dev: hasNostr });
  // Check the port first, so that a second start on it cannot overwrite the first one's settings.
  await findFreePort(port);
  console.log("Starting…");
  const interrupted = waitForInterrupt();
  const { adminToken, options } = prepareLocalRun(folder, getStateDir(folder, "sandbox"));
  const server = await (hasNostr ? startWithRelay : startWithSandbox)({ ...options, port });
  saveToken(folder, server.url, adminToken);
  const playground = await startPlayground(server.url, true);
  console.log(`
Tableside is running against the sandbox (invented restaurants).

  Playground    ${playground.url}
  MCP endpoint  ${server.url}/mcp
  Check it      ${formatCommand("doctor")} ${server.url}

${hasNostr ? `${NOSTR_NOTE}\n\n` : ""}Ctrl+C stops it.`);

  const code = await Promise.race([interrupted.then(() => 0), server.exited.then(() => 1)]);
  // Delete the token, so that it is never sent to another program that takes the port.
  forgetToken(folder, server.url);
  playground.stop();
  await server.stop();
  return code;
}
