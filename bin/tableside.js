#!/usr/bin/env node
import { once } from "node:events";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { startPlayground } from "./playground.js";
import { startWithSandbox, startWorker } from "./servers.js";
import { installIfNeeded, main, UsageError } from "./toolchain.js";

const HELP = `Usage: tableside [command] [--port N]

  (none)      Run against the sandbox's invented restaurants
  live        Run against the real Resy

  --port N    The port to listen on (default 8787)
  --help      Show this`;

/** @type {(text: string) => number} */
function parsePort(text) {
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65_535)
    throw new UsageError(`--port must be from 1 to 65535, not "${text}".`);
  return port;
}

/** @type {(mode: "sandbox" | "live", port: number) => Promise<number>} */
async function serve(mode, port) {
  installIfNeeded();
  console.log("Starting…");
  const interrupted = Promise.race(
    ["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)),
  );
  // Apart, so that nothing of the sandbox's can reach a live run.
  const options = { port, stateDir: resolve(".wrangler", mode) };
  const server = await (mode === "live" ? startWorker(options) : startWithSandbox(options));
  const source = mode === "live" ? "the real Resy" : "the sandbox (invented restaurants)";
  const playground = await startPlayground(server.url, mode === "sandbox");
  console.log(`
Tableside is running against ${source}.

  Playground    ${playground.url}
  MCP endpoint  ${server.url}/mcp

Ctrl+C stops it.`);

  const code = await Promise.race([interrupted.then(() => 0), server.exited.then(() => 1)]);
  playground.stop();
  await server.stop();
  return code;
}

await main(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { port: { type: "string", default: "8787" }, help: { type: "boolean", short: "h" } },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const command = positionals.join(" ") || "sandbox";
  if (command !== "sandbox" && command !== "live") {
    throw new UsageError(`There is no command "${command}".\n\n${HELP}`);
  }
  return serve(command, parsePort(values.port));
});
