/** Serves the playground. It is no part of the Worker, so it can never be deployed. */
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { LOOPBACK, readPort } from "./servers.js";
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
    if (isConfig) return void response.end(JSON.stringify({ workerUrl, isSandbox }));
    // An upgrade deletes the page under a running server, whose watches must go on.
    return void readFile(join(ROOT, "dist/playground.html")).then(
      (page) => response.end(page),
      () => response.writeHead(503).end("The playground's page is gone. Restart Tableside."),
    );
  });
  /** @type {(port: number) => Promise<unknown>} */
  const listen = async (port) => once(server.listen(port, LOOPBACK), "listening");
  await listen(preferredPort).catch(() => listen(0));
  return {
    url: `http://${LOOPBACK}:${readPort(server)}/`,
    stop: () => server.close().closeAllConnections(),
  };
}
