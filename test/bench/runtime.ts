/** The bundles that `wrangler deploy` would upload, each run in a workerd of its own. */
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { unstable_getMiniflareWorkerOptions } from "wrangler";
import { findCommand, ROOT } from "../../bin/toolchain.js";
import { isApiPath } from "../sandbox/api-path.ts";

export const scratch = mkdtempSync(join(tmpdir(), "tableside-bench-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function wrangler(...args: string[]) {
  return execFileSync(process.execPath, [findCommand("wrangler"), ...args], {
    cwd: ROOT,
    encoding: "utf8",
    stdio: "pipe",
  });
}

export function bundle(config: string, entry = "index.js") {
  const folder = mkdtempSync(join(scratch, "bundle-"));
  const output = wrangler("deploy", "--dry-run", `--config=${config}`, `--outdir=${folder}`);
  if (entry !== "index.js") copyFileSync(join(import.meta.dirname, entry), join(folder, entry));
  const pages = readdirSync(folder).filter((name) => name.endsWith(".html"));
  const loadedLater = readdirSync(folder).filter((name) => name.endsWith(".mjs"));
  const modules = [...new Set([entry, "index.js", ...loadedLater, ...pages])].map((name) => ({
    type: pages.includes(name) ? "Text" : "ESModule",
    path: join(folder, name),
  }));
  const { modulesRules: _, ...options } = unstable_getMiniflareWorkerOptions(
    join(ROOT, config),
  ).workerOptions;
  return { output, options: { ...options, modules, modulesRoot: folder } };
}

export const WORKER = bundle("wrangler.toml", "probes.js");
const SANDBOX = bundle("test/sandbox/wrangler.toml");

export async function run({ options }, bindings = {}) {
  const resourcePersistencePath = mkdtempSync(join(scratch, "state-"));
  const optionsWith = (settings, port = 0) =>
    convertV4MiniflareOptions({
      ...options,
      name: "measured",
      bindings: settings,
      port,
      inspectorPort: 0,
      cf: false,
      resourcePersistencePath,
      handleStructuredLogs: ({ message }) =>
        message.includes('"level":"error"') && console.error(message),
    });
  const miniflare = new Miniflare(optionsWith(bindings));
  const { origin, port } = await miniflare.ready;
  const restart = (changes) =>
    miniflare.setOptions(optionsWith({ ...bindings, ...changes }, Number(port)));
  return { miniflare, url: origin, restart };
}

/** The JavaScript heap in use, in MB. The Worker and its objects share one isolate. */
async function heapOf(miniflare, { collect = true } = {}) {
  const socket = new WebSocket(new URL("/core:user:measured", await miniflare.getInspectorURL()));
  await once(socket, "open");
  const ask = (id, method) =>
    new Promise((resolve) => {
      socket.addEventListener("message", ({ data }) => {
        if (data.startsWith(`{"id":${id},`)) resolve(JSON.parse(data).result);
      });
      socket.send(JSON.stringify({ id, method }));
    });
  // workerd has no call that only collects garbage; a snapshot does so first.
  if (collect) await ask(1, "HeapProfiler.takeHeapSnapshot");
  const { usedSize } = await ask(2, "Runtime.getHeapUsage");
  socket.close();
  await once(socket, "close");
  return usedSize / 1e6;
}

/** A fresh Worker and sandbox. The budget is lifted unless the settings say otherwise. */
export async function deploy(settings = {}, switches = {}) {
  const sandbox = await run(SANDBOX);
  const worker = await run(WORKER, {
    RESY_API_URL: sandbox.url,
    RESY_WEB_URL: sandbox.url,
    RESY_REQUESTS_PER_MINUTE: "100000000",
    ...settings,
  });
  const control = async (path, init) =>
    (await fetch(`${sandbox.url}/__sandbox/${path}`, init)).json();
  const setSwitches = (changes) =>
    control("switches", { method: "POST", body: JSON.stringify(changes) });
  await setSwitches({ latencyMs: 150, ...switches });
  /** What Resy has been asked since the last call. */
  async function takeRequests() {
    const log = await control("log");
    await control("log", { method: "DELETE" });
    return log;
  }
  return {
    ...worker,
    sandboxUrl: sandbox.url,
    setSwitches,
    heap: (options) => heapOf(worker.miniflare, options),
    takeRequests,
    /** Leaves out Resy's site, which is another host and outside the budget. */
    takeApiRequests: async () => (await takeRequests()).filter(({ path }) => isApiPath(path)),
    [Symbol.asyncDispose]: () =>
      Promise.all([worker.miniflare.dispose(), sandbox.miniflare.dispose()]),
  };
}
