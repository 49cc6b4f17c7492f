/** The CPU that the front Worker uses for a tool call. It reads Linux's count for the whole process. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, fetchAsAnyone, GENERATIONS, question } from "./clients.ts";
import { median, percentile, rounded, verdict } from "./figures.ts";
import { bundle, deploy, run } from "./runtime.ts";
import { SIGN_IN, signIn } from "./sign-in.ts";

const WARM_UP = 200;
const WARM_CALLS = 301;
const COLD_STARTS = 11;

function readThreads(pid, file: string) {
  const folder = `/proc/${pid}/task`;
  return readdirSync(folder).map((id) => readFileSync(`${folder}/${id}/${file}`, "utf8"));
}

const listChildren = () => readThreads("self", "children").join(" ").split(" ").filter(Boolean);

const readCpuMs = (pid) =>
  readThreads(pid, "schedstat").reduce((sum, line) => sum + Number.parseInt(line, 10) / 1e6, 0);

/** Records a real client's tool call, so that a new process can get it as its first request. */
async function recordCall(server, mode, store) {
  let latest;
  const recording = (url, init) => {
    if (init.method === "POST") latest = { method: "POST", headers: init.headers, body: init.body };
    return fetchAsAnyone(url, init);
  };
  await (await connect(server, mode, store, recording)).call("check_availability", question(1));
  return latest;
}

async function startFront(front, server, settings) {
  const before = listChildren();
  const { miniflare } = await run(front, { ...settings, OBJECTS_URL: server.url });
  const url = (await miniflare.unsafeGetDirectURL()).origin;
  const pid = listChildren().find((one) => !before.includes(one));
  async function measure(call, { isBare = false } = {}) {
    const headers = new Headers(call.headers);
    if (isBare) headers.set("Bare", "1");
    const start = readCpuMs(pid);
    const text = await (await fetchAsAnyone(`${url}/mcp`, { ...call, headers })).text();
    assert.match(text, /"success":true/);
    // The process may still be finishing the request.
    await sleep(3);
    return readCpuMs(pid) - start;
  }
  return { measure, [Symbol.asyncDispose]: () => miniflare.dispose() };
}

async function repeatCall(times: number, work) {
  const figures = [];
  while (figures.length < times) figures.push(await work());
  return figures;
}

export async function cpu() {
  if (process.platform !== "linux")
    return [{ skipped: "This part reads /proc, so it needs Linux." }];
  const front = bundle("wrangler.toml", "front-alone.js");
  // Otherwise every call reaches the other process from one address, and meets the caller limit.
  front.options.stripCfConnectingIp = false;
  // This socket goes round Miniflare's own entry Worker, which Cloudflare does not have.
  front.options.unsafeDirectSockets = [{ port: 0 }];
  const settings = { ...SIGN_IN, DINERS: "diner1@example.com, (212) 555-0191" };
  await using server = await deploy(settings, { latencyMs: 0 });
  const { store } = await signIn(server, 1);
  const rows = [];
  for (const [protocol, mode] of Object.entries(GENERATIONS)) {
    const call = await recordCall(server, mode, store);
    const cold = await repeatCall(COLD_STARTS, async () => {
      await using fresh = await startFront(front, server, settings);
      // This warms workerd itself and its connections, and runs none of the bundle's code.
      await repeatCall(20, () => fresh.measure(call, { isBare: true }));
      return await fresh.measure(call);
    });
    await using warmed = await startFront(front, server, settings);
    await repeatCall(WARM_UP, () => warmed.measure(call));
    const warm = await repeatCall(WARM_CALLS, () => warmed.measure(call));
    const bare = await repeatCall(WARM_CALLS, () => warmed.measure(call, { isBare: true }));
    rows.push({
      protocol,
      "warm ms": rounded(median(warm), 2),
      "warm p99": rounded(percentile(warm, 0.99), 2),
      "without the front": rounded(median(bare), 2),
      "cold ms": rounded(median(cold), 1),
      "cold, worst": rounded(Math.max(...cold), 1),
      target: verdict(median(warm) <= 3),
    });
  }
  return rows;
}
