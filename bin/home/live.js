/** `tableside live` and `tableside stop`: the production bundle on this computer. */
import { fstatSync, ftruncateSync } from "node:fs";
import { parseDiners } from "../diners.js";
import { parseJson, readField, readText } from "../json.js";
import { startPlayground } from "../playground.js";
import { forgetToken, getStateDir, saveToken } from "../saved.js";
import { DEFAULT_PORT, findFreePort } from "../servers.js";
import { installIfNeeded, UsageError, waitForInterrupt } from "../toolchain.js";
import { ask } from "./ask.js";
import { formatBanner } from "./banner.js";
import { formatFolderCommand } from "./folder.js";
import { startFront } from "./front.js";
import { translateSignIn } from "./local-sign-in.js";
import { findServer, stopServer, takeLock } from "./lock.js";
import { prepareRuntime, startRuntime } from "./runtime.js";
import {
  completeSettings,
  NO_DINERS,
  readLastFlags,
  readOperatorSettings,
  readPublicUrl,
  saveFlags,
} from "./settings.js";
import { watchForSleep } from "./sleep.js";
import { Supervisor } from "./supervisor.js";

/**
 * @typedef {(cleanUp: () => unknown) => void} Defer
 * @typedef {import("./guards.js").Audience} Audience
 */

const MAX_LOG_BYTES = 5_000_000;

/** @type {(folder: string, isBackground: boolean) => Promise<import("./lock.js").Lock>} */
async function claimFolder(folder, isBackground) {
  const stateDir = getStateDir(folder, "live");
  const result = await takeLock(stateDir, isBackground);
  if ("lock" in result) return result.lock;
  const { holder } = result;
  // At login, a desktop client may start a server just before the operator's service does.
  if (holder.isBackground && !isBackground && (await stopServer(holder))) {
    console.log("Stopped the server that a desktop app had started, to take its place.");
    return claimFolder(folder, isBackground);
  }
  const where = holder.addresses ? ` at ${holder.addresses.url}` : "";
  throw new UsageError(
    `${stateDir} is in use by a Tableside that is already running${where} (process ${holder.pid}). Stop it first: ${formatFolderCommand("stop", folder)}`,
  );
}

/**
 * With a bad setting the Worker answers every request with an error that names it.
 * @type {(runtimeUrl: string | undefined) => Promise<void>}
 */
async function checkSettings(runtimeUrl) {
  const { status, body } = await ask(`${runtimeUrl}/health`, { timeoutMs: 60_000 });
  const message = readText(readField(parseJson(body), "error"), "message");
  if (status !== 200) throw new UsageError(message ?? `/health answered HTTP ${status}.`);
}

/**
 * Version 0.1.0 served /admin on its one port, so PUBLIC_URL without the flag still does.
 * @type {(flags: import("./settings.js").Flags, publicUrl: string | undefined) => Audience}
 */
function chooseAudience(flags, publicUrl) {
  if (flags.publicUrl) return "tunnel";
  return publicUrl ? "both" : "local";
}

/**
 * With a public URL, the given port is the tunnel's, and this computer gets one of its own.
 * @type {(options: { port: number, audience: Audience, publicUrl?: string }, supervisor: Supervisor, defer: Defer) => Promise<Record<"main" | "local", import("./front.js").Front>>}
 */
async function openPorts({ port, audience, publicUrl }, supervisor, defer) {
  const getRuntimeUrl = () => supervisor.url;
  const main = await startFront({ port, audience, getRuntimeUrl });
  defer(main.stop);
  if (!publicUrl) return { main, local: main };
  const translate = translateSignIn(publicUrl);
  /** @type {(localPort: number) => ReturnType<typeof startFront>} */
  const open = (localPort) =>
    startFront({ port: localPort, audience: "local", getRuntimeUrl, translate });
  // The playground has the port in between.
  const local = await open(port + 2).catch(() => open(0));
  defer(local.stop);
  return { main, local };
}

/** Nobody watches a background server's output, which is a file, so it must not fill the disk. */
function limitLog() {
  const { fd } = process.stdout;
  setInterval(() => fstatSync(fd).size > MAX_LOG_BYTES && ftruncateSync(fd), 3_600_000).unref();
}

/** @type {(folder: string, flags: import("./settings.js").Flags, lock: import("./lock.js").Lock, defer: Defer) => Promise<void>} */
async function start(folder, flags, lock, defer) {
  const stateDir = getStateDir(folder, "live");
  const port = await findFreePort(flags.port ?? DEFAULT_PORT);
  installIfNeeded();
  if (flags.diners !== undefined && flags.diners !== NO_DINERS) await parseDiners(flags.diners);
  console.log("Starting…");
  const own = await readOperatorSettings(folder, stateDir);
  const settings = completeSettings(own, flags, stateDir);
  const workerd = await prepareRuntime(settings, stateDir);

  const supervisor = new Supervisor(async () => {
    const runtime = await startRuntime(workerd);
    try {
      lock.update({ runtime: { pid: runtime.pid, url: runtime.url } });
      return runtime;
    } catch (error) {
      // On a full disk, each new try would otherwise add one more runtime on the same state.
      await runtime.stop();
      throw error;
    }
  });
  defer(() => supervisor.stop());
  await supervisor.start();
  await checkSettings(supervisor.url);

  const publicUrl = readPublicUrl(settings);
  const audience = chooseAudience(flags, publicUrl);
  const { main, local } = await openPorts({ port, audience, publicUrl }, supervisor, defer);
  const playground = await startPlayground(local.url, false, port + 1);
  defer(playground.stop);
  defer(
    watchForSleep({
      isBusy: () => main.isBusy() || local.isBusy(),
      onWake() {
        console.log("This computer has slept. Restarting the runtime, so that watches catch up.");
        supervisor.restart();
      },
    }),
  );

  for (const { url } of audience === "both" ? [main, local] : [local]) {
    saveToken(folder, url, own.ADMIN_TOKEN);
    // Delete the token, so that it is never sent to another program that takes the port.
    defer(() => forgetToken(folder, url));
  }
  const lastDiners = own.DINERS?.trim() ? undefined : readLastFlags(stateDir).diners;
  saveFlags(stateDir, { ...flags, diners: flags.diners ?? lastDiners });
  const addresses = { url: main.url, localUrl: local.url, publicUrl };
  lock.update({ addresses });
  console.log(formatBanner({ ...addresses, playgroundUrl: playground.url }, settings, folder));
}

/** @type {(folder: string, flags: import("./settings.js").Flags) => Promise<number>} */
export async function live(folder, flags) {
  const isBackground = process.env.TABLESIDE_BACKGROUND === "true";
  const lock = await claimFolder(folder, isBackground);
  const interrupted = waitForInterrupt();
  if (isBackground) limitLog();
  /** @type {(() => unknown)[]} */
  const cleanUps = [lock.release];
  try {
    await start(folder, flags, lock, (cleanUp) => cleanUps.unshift(cleanUp));
    await Promise.race([interrupted, lock.stopRequested]);
    lock.update({ addresses: undefined });
    return 0;
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

/** @type {(folder: string) => Promise<number>} */
export async function stop(folder) {
  const server = await findServer(getStateDir(folder, "live"));
  if (server && !(await stopServer(server)))
    throw new UsageError(`The server does not answer. End process ${server.pid} yourself.`);
  console.log(
    server
      ? "Tableside has stopped. Its watches go on when it next starts."
      : `No server is running from ${folder}.`,
  );
  return 0;
}
