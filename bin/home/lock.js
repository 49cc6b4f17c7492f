/**
 * Keeps a state folder to one server, and lets other commands find and stop that server.
 *
 * A server opens a control port and then writes a record of it in the folder. A record counts
 * only while its port answers, so one left by a crash or a power cut is harmless, and no signal is
 * sent to a process id that may since have been reused.
 */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { chmod } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseJson, readField, readText } from "../json.js";
import { readSavedFile, replacePrivateFile } from "../saved.js";
import { LOOPBACK, readPort } from "../servers.js";
import { ask } from "./ask.js";

/**
 * @typedef {object} ServerRecord
 * @property {string} stateDir Its real path, which tells a copy of the folder from the original
 * @property {string} controlUrl Its path is a secret
 * @property {number} pid
 * @property {boolean} isBackground Started by `tableside stdio`
 * @property {{ pid: number, url: string }} [runtime]
 * @property {{ url: string, localUrl: string, publicUrl?: string }} [addresses] Once it is ready
 *
 * @typedef {object} Lock
 * @property {(changes: Partial<ServerRecord>) => void} update
 * @property {Promise<unknown>} stopRequested
 * @property {() => void} release
 */

const RUNNING = "running";

/** @type {(stateDir: string) => { file: string, record: ServerRecord }[]} */
function readRecords(stateDir) {
  const folder = join(stateDir, "servers");
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => {
      const file = join(folder, name);
      const text = readSavedFile(file) ?? "";
      const isForThisFolder = readText(parseJson(text), "stateDir") === realpathSync(stateDir);
      return isForThisFolder ? [{ file, record: JSON.parse(text) }] : [];
    });
}

/**
 * Returns false if we have no such process. Signal 0 only asks.
 * @type {(pid: number, signal: 0 | "SIGKILL") => boolean}
 */
function sendSignal(pid, signal) {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/**
 * A server that is suspended or installing packages does not answer, but it still has the folder.
 * @type {(record: ServerRecord) => Promise<boolean>}
 */
const isRunning = async ({ controlUrl, pid }) =>
  sendSignal(pid, 0) &&
  ask(controlUrl).then(
    ({ body }) => body === RUNNING,
    (/** @type {unknown} */ error) => readText(error, "name") === "AbortError",
  );

/** @type {(stateDir: string, ownFile?: string) => Promise<ServerRecord | undefined>} */
export async function findServer(stateDir, ownFile) {
  for (const { file, record } of readRecords(stateDir))
    if (file !== ownFile && (await isRunning(record))) return record;
  return undefined;
}

/**
 * Resolves to false if the server is still there after 20 seconds.
 * @type {(record: ServerRecord) => Promise<boolean>}
 */
export async function stopServer(record) {
  const deadline = Date.now() + 20_000;
  await ask(record.controlUrl, { method: "DELETE" }).catch(() => {});
  while (await isRunning(record)) {
    if (Date.now() > deadline) return false;
    await sleep(50);
  }
  return true;
}

/**
 * Also ends a workerd that has survived both its server and the shell that guards it.
 * @type {(stateDir: string, ownFile: string) => Promise<void>}
 */
async function clearDeadServers(stateDir, ownFile) {
  for (const { file, record } of readRecords(stateDir)) {
    if (file === ownFile || (await isRunning(record))) continue;
    const { runtime } = record;
    const health = runtime && (await ask(`${runtime.url}/health`).catch(() => undefined));
    if (runtime && typeof readField(parseJson(health?.body ?? ""), "sandbox") === "boolean")
      sendSignal(runtime.pid, "SIGKILL");
    rmSync(file, { force: true });
  }
}

/** @type {(stateDir: string, isBackground: boolean) => Promise<Lock & { file: string }>} */
async function writeRecord(stateDir, isBackground) {
  const secretPath = `/${randomBytes(16).toString("hex")}`;
  const control = createServer((request, response) => {
    const isOurs = request.url === secretPath;
    response.writeHead(isOurs ? 200 : 404, { Connection: "close" }).end(isOurs ? RUNNING : "");
    if (isOurs && request.method === "DELETE") control.emit("stop");
  });
  await once(control.listen(0, LOOPBACK), "listening");
  const file = join(stateDir, "servers", `${randomBytes(8).toString("hex")}.json`);
  /** @type {ServerRecord} */
  const record = {
    stateDir: realpathSync(stateDir),
    controlUrl: `http://${LOOPBACK}:${readPort(control)}${secretPath}`,
    pid: process.pid,
    isBackground,
  };
  /** @type {Lock["update"]} */
  const update = (changes) =>
    replacePrivateFile(file, JSON.stringify(Object.assign(record, changes)));
  control.unref();
  update({});
  return {
    file,
    update,
    stopRequested: once(control, "stop"),
    release() {
      rmSync(file, { force: true });
      control.close();
    },
  };
}

/**
 * Each contender writes its record before it looks for others, so of two at least one sees the
 * other. One that does withdraws, and tries again after a random pause.
 * @type {(stateDir: string, isBackground: boolean) => Promise<{ lock: Lock } | { holder: ServerRecord }>}
 */
export async function takeLock(stateDir, isBackground) {
  mkdirSync(stateDir, { recursive: true, mode: 0o700 });
  // Version 0.1.0 left the folder open to other users, and it has the diners' names and bookings.
  // A disk with no such permissions refuses this.
  await chmod(stateDir, 0o700).catch(() => {});
  for (;;) {
    const lock = await writeRecord(stateDir, isBackground);
    if (!(await findServer(stateDir, lock.file))) {
      await clearDeadServers(stateDir, lock.file);
      return { lock };
    }
    lock.release();
    await sleep(50 + Math.random() * 250);
    const holder = await findServer(stateDir);
    // A record that is still there a moment later is not another contender's.
    if (holder && (await sleep(250).then(() => isRunning(holder)))) return { holder };
  }
}
