/** Finds the folder's home server, and starts it in the background if there is none. */

import { spawn } from "node:child_process";
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findServer } from "../home/lock.js";
import { readLastFlags } from "../home/settings.js";
import { getStateDir } from "../saved.js";
import { ROOT, UsageError } from "../toolchain.js";

/** @typedef {import("../home/settings.js").Flags} Flags */

/**
 * The server is detached, since watches and other clients need it after this client has quit. It
 * gets the port and public URL of its last start, which links, tokens and the tunnel depend on.
 * @type {(folder: string, flags: Flags) => { readFailure: () => string | undefined }}
 */
function startInBackground(folder, flags) {
  const stateDir = getStateDir(folder, "live");
  const last = readLastFlags(stateDir);
  const values = {
    port: flags.port ?? last.port,
    "public-url": last.publicUrl,
    diners: flags.diners,
  };
  const args = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}=${value}`],
  );
  mkdirSync(stateDir, { recursive: true, mode: 0o700 });
  const logFile = join(stateDir, "server.log");
  const log = openSync(logFile, "a", 0o600);
  const logStart = fstatSync(log).size;
  console.error(`Starting Tableside in ${folder}. Its log is ${logFile}.`);
  const child = spawn(process.execPath, [join(ROOT, "bin/tableside.js"), "live", ...args], {
    cwd: folder,
    env: { ...process.env, TABLESIDE_BACKGROUND: "true" },
    stdio: ["ignore", log, log],
    detached: true,
    windowsHide: true,
  });
  closeSync(log);
  child.on("error", (error) => console.error(error.message)).unref();
  return {
    readFailure: () =>
      child.exitCode === null && child.signalCode === null
        ? undefined
        : readFileSync(logFile).subarray(logStart).toString().trim().slice(-1000),
  };
}

/**
 * The local address of the folder's server, if one is ready.
 * @type {(folder: string) => Promise<string | undefined>}
 */
export const findServerUrl = async (folder) =>
  (await findServer(getStateDir(folder, "live")))?.addresses?.localUrl;

/**
 * Several clients may do this at once. One server gets the folder, and the others exit.
 * @type {(folder: string, flags: Flags) => Promise<string>}
 */
export async function ensureServer(folder, flags) {
  /** @type {ReturnType<typeof startInBackground> | undefined} */
  let started;
  let checksSinceFailure = 0;
  for (;;) {
    const server = await findServer(getStateDir(folder, "live"));
    if (server?.addresses) return server.addresses.localUrl;
    if (!server) {
      started ??= startInBackground(folder, flags);
      const failure = started.readFailure();
      // Look a few times more, in case one server is just handing the folder to another.
      if (failure !== undefined && ++checksSinceFailure > 5)
        throw new UsageError(`Tableside did not start:\n${failure}`);
    }
    await sleep(100);
  }
}
