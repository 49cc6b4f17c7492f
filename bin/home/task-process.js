/** The process that run-task.js starts. Each task loads only the library that it needs. */
import { once } from "node:events";
import { main } from "../toolchain.js";

export const TASKS = {
  buildBundle: async (/** @type {string} */ file) =>
    (await import("./wrangler-tasks.js")).buildBundle(file),
  readSettings: async (/** @type {{ config: string, settingsFile: string }} */ files) =>
    (await import("./wrangler-tasks.js")).readSettings(files),
  configureWorkerd: async (/** @type {import("./workerd-config.js").WorkerdOptions} */ options) =>
    (await import("./workerd-config.js")).configureWorkerd(options),
};

await main(async () => {
  const [{ name, input }] = await once(process, "message");
  process.send?.(await Reflect.get(TASKS, name)(input), () => process.exit());
  return 0;
});
