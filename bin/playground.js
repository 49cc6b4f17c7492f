/** Serves the playground. It is no part of the Worker, so it can never be deployed. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { findFreePort, LOOPBACK } from "./servers.js";
import { ROOT } from "./toolchain.js";

/**
 * @param {string} workerUrl
 * @param {boolean} isSandbox
 * @param {number} [preferredPort] Any other is used if this one is taken
 * @returns {Promise<{ url: string, stop: () => void }>}
 */
export async function startPlayground(
  workerUrl,
  isSandbox,
  preferredPort = Number(new URL(workerUrl).port) + 1,
) {
  const server = createServer((request, response) => {
    const isConfig = request.url === "/config.json";
    response.setHeader("Content-Type", isConfig ? "application/json" : "text/html; charset=utf-8");
    response.end(
      isConfig
        ? JSON.stringify({ workerUrl, isSandbox })
        : readFileSync(join(ROOT, "dist/playground.html")),
    );
  });
  const port = await findFreePort(preferredPort).catch(() => findFreePort());
  await once(server.listen(port, LOOPBACK), "listening");
  return { url: `http://${LOOPBACK}:${port}/`, stop: () => server.close().closeAllConnections() };
}
