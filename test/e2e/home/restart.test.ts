/** The home server's life: one to a folder, through crashes, restarts, sleep and an upgrade. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { getStateDir } from "../../../bin/saved.js";
import { findFreePort, startWorker } from "../../../bin/servers.js";
import { prepareLocalRun } from "../../../bin/settings.js";
import { runWrangler } from "../../../bin/wrangler.js";
import {
  call,
  collectAlerts,
  connectAs,
  DEMO,
  findRecord,
  SLOW,
  signIn,
  useHome,
} from "./support.ts";

const home = useHome();

function listProcesses() {
  const rows = execFileSync("ps", ["-Ao", "pid=,ppid=,stat="], { encoding: "utf8" }).split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, , state]) => state && !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

const isRunning = (runtime) => listProcesses().some(({ pid }) => pid === runtime.pid);
const listChildren = ({ child }) => listProcesses().filter(({ parent }) => parent === child.pid);
const findRuntime = async (folder) => (await findRecord(folder)).runtime;

it("keeps its key, its diners and their watches across a restart", async () => {
  const folder = home.createFolder();
  const first = await home.start(folder, [`--diners=${DEMO}`]);
  const keyFile = join(getStateDir(folder, "live"), "encryption-key");
  expect(statSync(keyFile).mode & 0o777).toBe(0o600);
  const { client, browser } = await signIn(first.url);
  const alerts = await collectAlerts(browser);
  const watchId = await home.watch(client);

  const flags = [`--folder=${folder}`, `--port=${await findFreePort()}`];
  const refused = await home.run(home.createFolder(), "live", ...flags);
  expect(refused).toEqual({
    code: 1,
    output: expect.stringContaining(`already running at ${first.url}`),
  });
  expect(refused.output).toContain(`npm run stop -- --folder "${folder}"`);
  const runtime = await findRuntime(folder);
  expect((await home.run(folder, "stop")).output).toContain("has stopped");
  expect(await first.exited).toBe(0);
  expect(isRunning(runtime)).toBe(false);
  expect(first.output).not.toContain(readFileSync(keyFile, "utf8"));

  await home.setTables(true);
  await home.start(folder, [], { port: first.port });
  // No request has reached the diner's object, so only its stored alarm can have sent this.
  await expect.poll(() => alerts.join(), SLOW).toContain(watchId);
  expect(await call(client, "list_reservations")).toMatchObject({ success: true });
});

it("restarts a crashed runtime, and leaves no workerd behind whatever is killed", async () => {
  const folder = home.createFolder();
  const server = await home.start(folder);
  process.kill((await findRuntime(folder)).pid, "SIGKILL");
  await expect.poll(() => server.output).toContain("again in 0.5 s");
  // This waits for the next runtime.
  expect((await fetch(`${server.url}/health`)).status).toBe(200);

  // A runtime that cannot be recorded, as on a full disk, is not left running beside the next.
  const records = join(getStateDir(folder, "live"), "servers");
  const draft = join(records, `${readdirSync(records)[0]}.${server.child.pid}.tmp`);
  mkdirSync(draft);
  process.kill((await findRuntime(folder)).pid, "SIGKILL");
  await expect.poll(() => server.output, SLOW).toContain("EISDIR");
  rmdirSync(draft);
  expect((await fetch(`${server.url}/health`)).status).toBe(200);

  const runtime = await findRuntime(folder);
  expect(listChildren(server)).toHaveLength(2);
  server.child.kill("SIGKILL");
  await expect.poll(() => isRunning(runtime)).toBe(false);

  // If the shell that guards workerd is killed too, it falls to the next start.
  const second = await home.start(folder);
  const orphan = await findRuntime(folder);
  onTestFinished(() => void (isRunning(orphan) && process.kill(orphan.pid, "SIGKILL")));
  const guard = listChildren(second).find(({ pid }) => pid !== orphan.pid);
  for (const { pid } of [guard, second.child]) process.kill(pid, "SIGKILL");
  expect((await fetch(`${orphan.url}/health`)).status).toBe(200);
  await home.start(folder);
  expect(isRunning(orphan)).toBe(false);
});

it("goes on with a watch after a sleep", async () => {
  const folder = home.createFolder();
  const clock = join(folder, "clock.cjs");
  writeFileSync(
    clock,
    'const { now } = Date; process.on("SIGUSR2", () => (Date.now = () => now() + 3_600_000));',
  );
  const env = { NODE_OPTIONS: `--require=${clock}` };
  const server = await home.start(folder, [`--diners=${DEMO}`], { env });
  const { client, browser } = await signIn(server.url);
  const alerts = await collectAlerts(browser);
  const watchId = await home.watch(client);

  // The runtime stays suspended, like one whose timers have not noticed the hour pass.
  const runtime = await findRuntime(folder);
  process.kill(runtime.pid, "SIGSTOP");
  await home.setTables(true);
  server.child.kill("SIGUSR2");
  await expect.poll(() => alerts.join(), SLOW).toContain(watchId);
  expect(server.output).toContain("has slept");
  expect(isRunning(runtime)).toBe(false);
});

it("opens what `wrangler dev` stored for earlier releases, with their .dev.vars", async () => {
  const key = randomBytes(32).toString("base64");
  const note = "Pay $5 #1";
  const folder = home.createFolder(
    `export DINERS: ${DEMO} # us\r\nENCRYPTION_KEY='${key}'\nSIGN_IN_NOTE="${note}"`,
  );
  const stateDir = getStateDir(folder, "live");
  const { options } = prepareLocalRun(folder, stateDir);
  const { ADMIN_TOKEN: _, ...settings } = home.getEnv();
  const port = await findFreePort();
  const old = await startWorker({ ...options, settings, port, quiet: true });
  onTestFinished(() => old.stop());
  const { store, client, browser } = await signIn(old.url);
  const alerts = await collectAlerts(browser);
  await home.book(client);
  const watchId = await home.watch(client);
  await old.stop();
  await expect.poll(() => findFreePort(port)).toBe(port);

  await home.setTables(true);
  const server = await home.start(folder, [], { port });
  await expect.poll(() => alerts.join(), SLOW).toContain(watchId);
  const again = await connectAs(store, server.url);
  expect((await call(again, "list_reservations")).reservations).not.toEqual([]);
  expect(await (await fetch(`${server.url}/account`)).text()).toContain(note);
  expect(existsSync(join(stateDir, "encryption-key"))).toBe(false);
  expect(statSync(stateDir).mode & 0o777).toBe(0o700);

  // The documented way to set the api_key writes to the same KV.
  await server.stop();
  const put = ["kv", "key", "put", "api_key:override", "wrong", "--binding=CACHE", "--local"];
  expect((await runWrangler([...put, `--persist-to=${stateDir}`], { capture: true })).ok).toBe(
    true,
  );
  await home.start(folder);
  expect((await home.run(folder, "doctor")).output).toContain("Correct api_key:override");
});

it.each([
  [["--public-url=https://tables.example.test"], "", "--diners you@example.com"],
  [["--diners=nobody"], "", '"nobody"'],
  [[], "AVAILABILITY_TTL_SECONDS=soon", "Bad setting: AVAILABILITY_TTL_SECONDS"],
])("does not start with %j and %j, and says why", async (flags, devVars, cause) => {
  const folder = home.createFolder(devVars);
  const result = await home.run(folder, "live", `--port=${await findFreePort()}`, ...flags);
  expect(result).toEqual({ code: 1, output: expect.stringContaining(cause) });
  expect(existsSync(join(getStateDir(folder, "live"), "flags.json"))).toBe(false);
});
