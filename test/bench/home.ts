/** `tableside live` as its operator starts it: how long it takes, and what it holds at rest. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { BUNDLES } from "../../bin/home/bundle.js";
import { findFreePort } from "../../bin/servers.js";
import { ROOT } from "../../bin/toolchain.js";
import { median, rounded, verdict } from "./figures.ts";
import { deploy, scratch } from "./runtime.ts";
import { signIn } from "./sign-in.ts";

const REST_MS = 30_000;
const MAX_MB = 350;

async function start(folder: string, resyUrl: string) {
  const port = await findFreePort();
  const flags = [`--port=${port}`, "--diners=*", "--public-url=https://tables.example.test"];
  const startedAt = performance.now();
  const child = spawn(process.execPath, [join(ROOT, "bin/tableside.js"), "live", ...flags], {
    cwd: folder,
    env: { ...process.env, RESY_API_URL: resyUrl, RESY_WEB_URL: resyUrl },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  for await (const line of createInterface(child.stdout)) {
    const url = /Local only +(http[^,]+)/.exec(line)?.[1];
    if (!url) continue;
    const seconds = (performance.now() - startedAt) / 1000;
    setImmediate(() => child.stdout.resume());
    const stop = () => (child.kill(), exited);
    return { url, seconds, pid: child.pid, [Symbol.asyncDispose]: stop };
  }
  throw new Error("The home server did not start.");
}

/** The resident memory of a process and of each below it, in MB. Shared pages count in each. */
function measureProcesses(rootPid: number) {
  const rows = execFileSync("ps", ["-Ao", "pid=,ppid=,rss="], { encoding: "utf8" })
    .split("\n")
    .map((row) => row.trim().split(/\s+/).map(Number));
  const measure = ([pid, , kibibytes]) => [
    (kibibytes * 1024) / 1e6,
    ...rows.filter(([, parent]) => parent === pid).flatMap(measure),
  ];
  return measure(rows.find(([pid]) => pid === rootPid));
}

async function measureAtRest(what: string, server) {
  await sleep(REST_MS);
  const sizes = measureProcesses(server.pid);
  const total = sizes.reduce((sum, size) => sum + size);
  const figure = `${rounded(total)} MB (${sizes.map((size) => rounded(size)).join(" + ")})`;
  return { what, figure, target: verdict(total <= MAX_MB) };
}

async function useAsDiner(server) {
  const { client, call } = await signIn(server, 1);
  const wish = { restaurant: "Juniper & Ash", city: "New York", date: "tomorrow", party_size: 2 };
  await call("search_restaurants", { city: "New York" });
  await call("check_availability", wish);
  await call("watch_table", wish);
  await client.close();
}

export async function home() {
  await using deployment = await deploy();
  const folder = mkdtempSync(join(scratch, "home-"));
  async function timeStarts(what: string, count: number) {
    const times = [];
    while (times.length < count) {
      await using server = await start(folder, deployment.sandboxUrl);
      times.push(server.seconds);
    }
    return { what, figure: `${rounded(median(times), 1)} s` };
  }

  rmSync(BUNDLES, { recursive: true, force: true });
  const rows = [await timeStarts("Start, with a build", 1), await timeStarts("Start", 5)];
  writeFileSync(join(folder, ".dev.vars"), "DEFAULT_CITY=Chicago");
  rows.push(await timeStarts("Start, with .dev.vars", 5));

  await using server = await start(folder, deployment.sandboxUrl);
  rows.push(await measureAtRest("At rest, unused", server));
  await useAsDiner(server);
  return [...rows, await measureAtRest("At rest, with a diner's watch", server)];
}
