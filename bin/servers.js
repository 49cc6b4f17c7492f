/** Runs the Worker, and the sandbox behind it, each under `wrangler dev`. */
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { keepEncryptionKey } from "./saved.js";
import { findCommand, ROOT, startNode, UsageError } from "./toolchain.js";

export const LOOPBACK = "127.0.0.1";
export const DEFAULT_PORT = 8787;

/**
 * @typedef {object} Server
 * @property {string} url
 * @property {Promise<unknown>} exited
 * @property {() => Promise<void>} stop
 *
 * @typedef {object} ServerOptions
 * @property {number} [port] Any free one, if absent
 * @property {string} stateDir Where KV and Durable Objects are kept
 * @property {Record<string, string>} [settings]
 * @property {string} [settingsFile] Read in place of .dev.vars; `settings` win over it
 * @property {boolean} [quiet] Shows wrangler's output only if it fails to start
 */

/** @type {(port: number) => string} */
export const describeBusyPort = (port) =>
  `Port ${port} is in use or not allowed. Choose another with --port.`;

/** @type {(server: import("node:net").Server) => number} */
export function readPort(server) {
  const address = server.address();
  if (typeof address === "object" && address) return address.port;
  throw new Error("The server is not listening on a port.");
}

/**
 * Resolves to the port if it is free; 0 asks for any.
 * @param {number} port
 * @returns {Promise<number>}
 */
export async function findFreePort(port = 0) {
  const probe = createServer().listen(port, LOOPBACK);
  await once(probe, "listening").catch(() => {
    throw new UsageError(describeBusyPort(port));
  });
  const freePort = readPort(probe);
  await once(probe.close(), "close");
  return freePort;
}

/** @type {(config: string, options: ServerOptions) => Promise<Server>} */
export async function startWrangler(
  config,
  { port, stateDir, settings = {}, settingsFile, quiet },
) {
  if (port) await findFreePort(port);
  const flags = {
    config: join(ROOT, config),
    ip: LOOPBACK,
    // With 0 the port is chosen as it is opened, so no other program can take it in between.
    port: port ?? 0,
    "inspector-port": 0,
    "persist-to": stateDir,
    "log-level": "log",
    "show-interactive-dev-session": false,
    ...(settingsFile && { "env-file": settingsFile }),
  };
  const child = startNode(
    [
      findCommand("wrangler"),
      "dev",
      ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
      ...Object.entries(settings).map(([name, value]) => `--var=${name}:${value}`),
    ],
    // If this is off in the user's environment, wrangler ignores --env-file.
    { stdio: ["ignore", "pipe", "pipe"], env: { CLOUDFLARE_LOAD_DEV_VARS_FROM_DOT_ENV: "true" } },
  );
  const exited = once(child, "exit");
  const stopChild = () => child.kill();
  process.once("exit", stopChild);

  let startUpOutput = "";
  let isReady = false;
  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    /** @type {(chunk: Buffer) => void} */
    const onOutput = (chunk) => {
      if (isReady && !quiet) process.stdout.write(chunk);
      if (isReady) return;
      startUpOutput += chunk.toString();
      const address = /Ready on .*?(http:\/\/[\d.]+:\d+)\D/.exec(startUpOutput)?.[1];
      isReady = address !== undefined;
      if (address) resolve(address);
    };
    child.stdout?.on("data", onOutput);
    child.stderr?.on("data", onOutput);
    exited.then(() => reject(new UsageError(`wrangler did not start:\n${startUpOutput}`)), reject);
  });
  return {
    url,
    exited,
    async stop() {
      process.off("exit", stopChild);
      stopChild();
      await exited;
    },
  };
}

/** @type {(options: ServerOptions) => Promise<Server>} */
export const startWorker = (options) => startWrangler("wrangler.toml", options);

/** @type {(options: ServerOptions) => Promise<Server>} */
export const startSandbox = (options) =>
  startWrangler("test/sandbox/wrangler.toml", { ...options, quiet: true });

/**
 * Turns sign-in on for the sandbox's accounts, with a key that lasts as long as the stored state.
 * @type {(stateDir: string) => Record<string, string>}
 */
function prepareDemoSignIn(stateDir) {
  return {
    DINERS: "*",
    ENCRYPTION_KEY: keepEncryptionKey(stateDir),
    SIGN_IN_NOTE:
      "This is the sandbox, so use no real password. Sign in as demo@example.com with sandbox-password, or by text message as 212 555 0191 with the code 246810.",
  };
}

/**
 * The Worker with the sandbox as its Resy. Stopping it stops both.
 * @param {ServerOptions} options
 * @returns {Promise<Server & { sandboxUrl: string }>}
 */
export async function startWithSandbox(options) {
  await findFreePort(options.port);
  const sandbox = await startSandbox({ stateDir: join(options.stateDir, "resy") });
  const settings = {
    ...prepareDemoSignIn(options.stateDir),
    ...options.settings,
    RESY_API_URL: sandbox.url,
    RESY_WEB_URL: sandbox.url,
  };
  const worker = await startWorker({ ...options, settings }).catch(
    async (/** @type {unknown} */ error) => {
      await sandbox.stop();
      throw error;
    },
  );
  return {
    url: worker.url,
    sandboxUrl: sandbox.url,
    exited: Promise.race([worker.exited, sandbox.exited]),
    async stop() {
      await Promise.all([worker.stop(), sandbox.stop()]);
    },
  };
}
