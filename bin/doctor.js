/** `tableside doctor [URL]`: chooses the server to ask, and prints its report. */
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fetchReport, parseOrigin } from "./admin.js";
import { findServer } from "./home/lock.js";
import { prepareRuntime, startRuntime } from "./home/runtime.js";
import { completeSettings, readLastFlags, readOperatorSettings } from "./home/settings.js";
import { getStateDir, savedDeployment, savedToken } from "./saved.js";
import { LOOPBACK } from "./servers.js";
import { readEnvironmentToken } from "./settings.js";
import { installIfNeeded, UsageError, waitForInterrupt } from "./toolchain.js";

/** @typedef {import("./admin.js").Report} Report */
/** @typedef {import("./admin.js").Hour} Hour */

const COLUMNS = /** @type {const} */ (["requests", "failures", "pauses"]);
const MAX_HOURS_SHOWN = 12;

/** @type {(origin: string, folder: string) => Promise<Report>} */
function checkServer(origin, folder) {
  const given = readEnvironmentToken();
  const value = given ?? savedToken(folder, origin);
  const source = given ? "the ADMIN_TOKEN in your environment" : "the admin token saved for it";
  return fetchReport(origin, value ? { value, source } : undefined);
}

/** @type {(folder: string) => Promise<Report>} */
async function checkLocalWorker(folder) {
  installIfNeeded();
  const interrupted = waitForInterrupt();
  const stateDir = mkdtempSync(join(tmpdir(), "tableside-doctor-"));
  /** @type {import("./servers.js").Server | undefined} */
  let worker;
  try {
    // Copy a live run's KV for its api_key, but not its Durable Objects, whose watches would run.
    const liveDir = getStateDir(folder, "live");
    const liveKv = join(liveDir, "v3/kv");
    if (existsSync(liveKv)) cpSync(liveKv, join(stateDir, "v3/kv"), { recursive: true });
    const own = await readOperatorSettings(folder, stateDir);
    const diners = own.DINERS || readLastFlags(liveDir).diners;
    const settings = completeSettings(own, { diners }, stateDir);
    worker = await startRuntime(await prepareRuntime(settings, stateDir), { quiet: true });
    const report = await Promise.race([
      fetchReport(worker.url, { value: own.ADMIN_TOKEN, source: "its own admin token" }),
      interrupted.then(() => undefined),
    ]);
    if (!report) throw new UsageError("Stopped before the checks had finished.");
    return report;
  } finally {
    await worker?.stop();
    rmSync(stateDir, { recursive: true, force: true, maxRetries: 3 });
  }
}

/**
 * People write "localhost" for the 127.0.0.1 that the server prints.
 * @type {(target: string, addresses: Record<string, string>) => boolean}
 */
function isOneOf(target, addresses) {
  const origin = parseOrigin(target);
  const spellings = [origin, origin.replace("//localhost:", `//${LOOPBACK}:`)];
  return Object.values(addresses).some((address) => spellings.includes(address));
}

/** @type {(url: string | undefined, folder: string) => Promise<Report>} */
async function check(url, folder) {
  const target = url ?? savedDeployment(folder);
  const home = (await findServer(getStateDir(folder, "live")))?.addresses;
  // A home server with --public-url answers /admin only at its local address.
  if (home && (target === undefined || isOneOf(target, home))) {
    console.log(`Checking the server that is running here, at ${home.localUrl}…`);
    return checkServer(home.localUrl, folder);
  }
  if (target === undefined) {
    console.log("No deployment is saved here, so checking from a temporary local Worker…");
    return checkLocalWorker(folder);
  }
  const origin = parseOrigin(target);
  console.log(`Checking ${url === undefined ? "the saved deployment, " : ""}${origin}…`);
  return checkServer(origin, folder);
}

/** @type {(check: import("./admin.js").Check) => string} */
function formatCheck({ name, status = "", detail, remedy }) {
  const lines = [`  ${status.padEnd(14)} ${name}`, detail, remedy && `Remedy: ${remedy}`];
  return lines.filter(Boolean).join(`\n${" ".repeat(19)}`);
}

/**
 * The week's busiest hour and the latest hours that had failures, then its totals.
 * @type {(hours: Hour[]) => string}
 */
function formatWeek(hours) {
  /** @type {(label: string, some: Hour[]) => string} */
  const formatRow = (label, rowHours) => {
    const sums = COLUMNS.map((name) => rowHours.reduce((sum, hour) => sum + hour[name], 0));
    return `  ${label.padEnd(22)}${sums.map((sum) => String(sum).padStart(10)).join("")}`;
  };
  const busiest = hours.toSorted((a, b) => b.requests - a.requests)[0];
  const failing = hours.filter(({ failures }) => failures > 0).slice(-MAX_HOURS_SHOWN);
  return [
    `  ${"Resy, by the hour".padEnd(22)}${COLUMNS.map((name) => name.padStart(10)).join("")}`,
    ...hours
      .filter((one) => one === busiest || failing.includes(one))
      .map((one) => formatRow(`${one.hour.slice(0, 16).replace("T", " ")} UTC`, [one])),
    formatRow("All of the last week", hours),
  ].join("\n");
}

/** @type {(url: string | undefined, folder: string) => Promise<number>} */
export async function doctor(url, folder) {
  const { ok, sandbox, checks, hours } = await check(url, folder);
  console.log(`\n${checks.map(formatCheck).join("\n")}\n`);
  if (hours.length > 0) console.log(`${formatWeek(hours)}\n`);
  const hasFault = checks.some(({ status = "" }) => !["ok", "warning", "skipped"].includes(status));
  const trouble = hasFault ? "Tableside has a problem" : "Not everything was checked";
  console.log(ok ? "Tableside is working." : `${trouble}; see the remedies above.`);
  if (sandbox) console.log("This server uses the sandbox, so that says nothing of the real Resy.");
  return ok ? 0 : 1;
}
