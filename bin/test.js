/** `npm test [-- vitest arguments]`, `npm run test:recorded -- DIR` and `npm run bench`. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { findCommand, installIfNeeded, main, runNode, UsageError } from "./toolchain.js";

/** @type {(folder: string | undefined) => string} */
function resolveRecordingsFolder(folder) {
  // npm runs scripts from the project's root, and keeps the caller's folder in INIT_CWD.
  const path = resolve(process.env.INIT_CWD ?? ".", folder ?? "");
  if (!folder || !existsSync(join(path, "search-misi-2023.json")))
    throw new UsageError("Give the folder of Resy recordings: npm run test:recorded -- DIR");
  if (!existsSync(join(path, "../links")))
    throw new UsageError(`Put the links folder, with its CSV files, beside ${path}.`);
  if (!existsSync(join(path, "../../menus/sites.json")))
    throw new UsageError(
      `Put the menus folder, with its sites.json, in ${resolve(path, "../..")}.`,
    );
  return path;
}

await main(async () => {
  const args = process.argv.slice(2);
  const env =
    args[0] === "--recorded"
      ? { RESY_RECORDINGS: resolveRecordingsFolder(args.splice(0, 2)[1]) }
      : {};
  installIfNeeded({ dev: true });
  if (args[0] === "--bench") return runNode(["test/bench/index.ts", ...args.slice(1)]);
  return (
    (await runNode(["bin/build.js"])) || runNode([findCommand("vitest"), "run", ...args], { env })
  );
});
