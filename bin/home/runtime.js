/** Starts and stops one run of workerd, Cloudflare's runtime. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { parseJson, readField } from "../json.js";
import { LOOPBACK } from "../servers.js";
import { UsageError } from "../toolchain.js";
import { prepareBundle } from "./bundle.js";
import { runTask } from "./run-task.js";
import { chooseNetworks } from "./settings.js";

/**
 * @typedef {{ program: string, configBase64: string }} Workerd
 * @typedef {import("../servers.js").Server & { pid: number }} Runtime
 */

const STOP_TIMEOUT_MS = 3000;

/** @type {(settings: Record<string, string>, stateDir: string) => Promise<Workerd>} */
export async function prepareRuntime(settings, stateDir) {
  const bundleFile = await prepareBundle();
  const networks = chooseNetworks(settings);
  return runTask("configureWorkerd", { bundleFile, settings, stateDir, networks });
}

/**
 * workerd would outlive a parent that is killed outright, and go on checking watches. This shell
 * waits on a pipe that closes only when the parent has gone. Windows ends children by itself.
 * @type {(pid: number) => import("node:child_process").ChildProcess | undefined}
 */
const killWithParent = (pid) =>
  process.platform === "win32"
    ? undefined
    : spawn("/bin/sh", ["-c", `read line; kill -9 ${pid}`], {
        stdio: ["pipe", "ignore", "ignore"],
      });

/** @type {(workerd: Workerd, options?: { quiet?: boolean }) => Promise<Runtime>} */
export async function startRuntime({ program, configBase64 }, { quiet } = {}) {
  // The configuration holds secrets, so it goes through standard input. Miniflare's KV needs
  // --experimental.
  const child = spawn(program, ["serve", "--binary", "--experimental", "--control-fd=3", "-"], {
    stdio: ["pipe", quiet ? "ignore" : "inherit", quiet ? "pipe" : "inherit", "pipe"],
    // As on Cloudflare.
    env: { ...process.env, TZ: "UTC" },
    windowsHide: true,
  });
  await once(child, "spawn");
  const { pid, stdin, stdio } = child;
  if (pid === undefined || !(stdio[3] instanceof Readable)) throw new Error("workerd has no pipe.");
  const errors = child.stderr ? text(child.stderr) : "See its output above.";
  const guard = killWithParent(pid);
  const exited = once(child, "exit").then(() => guard?.kill("SIGKILL"));
  // If it exits without reading, its own message says more than the broken pipe does.
  stdin?.on("error", () => {}).end(configBase64, "base64");

  const [line] = await Promise.race([
    once(createInterface(stdio[3]), "line"),
    exited.then(() => []),
  ]);
  const port = readField(parseJson(line), "port");
  async function stop() {
    child.kill();
    const lastResort = setTimeout(() => child.kill("SIGKILL"), STOP_TIMEOUT_MS);
    await exited;
    clearTimeout(lastResort);
  }
  if (typeof port === "number") return { url: `http://${LOOPBACK}:${port}`, pid, exited, stop };
  await stop();
  throw new UsageError(`The runtime did not start. ${await errors}`);
}
