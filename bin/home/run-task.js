/**
 * Runs a task in a process of its own. wrangler and Miniflare need the pinned Node, and each takes
 * about as much memory as the whole server, which is freed when that process ends.
 */
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { ROOT, startNode, UsageError } from "../toolchain.js";

/** @typedef {typeof import("./task-process.js").TASKS} Tasks */

/**
 * @template {keyof Tasks} Name
 * @param {Name} name
 * @param {Parameters<Tasks[Name]>[0]} input Sent as a message, since it may hold secrets
 * @returns {Promise<Awaited<ReturnType<Tasks[Name]>>>}
 */
export async function runTask(name, input) {
  const child = startNode([join(ROOT, "bin/home/task-process.js")], {
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    // If this is off in the user's environment, wrangler reads no settings file.
    env: { CLOUDFLARE_LOAD_DEV_VARS_FROM_DOT_ENV: "true" },
    windowsHide: true,
  });
  const errors = child.stderr ? text(child.stderr) : "";
  // A failure to send shows as an exit.
  child.send({ name, input }, () => {});
  const [result] = await Promise.race([
    once(child, "message"),
    once(child, "close").then(() => []),
  ]);
  if (result === undefined) throw new UsageError(`Could not prepare the Worker:\n${await errors}`);
  return result;
}
