/** Finds out which settings a deployed Worker has, so that `deploy` replaces none by accident. */
import { parseJson, readField, readText } from "./json.js";

/** @typedef {import("./wrangler.js").Wrangler} Wrangler */

/**
 * `names` is undefined unless wrangler gave a whole list.
 * @type {(wrangler: Wrangler) => Promise<{ names?: Set<string>, run: import("./wrangler.js").Run }>}
 */
export async function listSecrets(wrangler) {
  const run = await wrangler(["secret", "list", "--format", "json"], { capture: true });
  const list = parseJson(run.stdout);
  if (!run.ok || !Array.isArray(list)) return { run };
  const names = list.flatMap((one) => readText(one, "name") ?? []);
  return names.length === list.length ? { names: new Set(names), run } : { run };
}

/** @type {(wrangler: Wrangler, args: string[]) => Promise<unknown>} */
async function readJson(wrangler, args) {
  const run = await wrangler([...args, "--json"], { capture: true });
  return run.ok ? parseJson(run.stdout) : undefined;
}

/** @type {(wrangler: Wrangler) => Promise<string | undefined>} */
export async function findLiveVersion(wrangler) {
  const status = await readJson(wrangler, ["deployments", "status"]);
  return readText([readField(status, "versions")].flat()[0], "version_id");
}

/**
 * A version's plain variables, from the dashboard or wrangler.toml. Undefined if they cannot be read.
 * @type {(wrangler: Wrangler, versionId: string | undefined) => Promise<Map<string, string> | undefined>}
 */
export async function readVariables(wrangler, versionId) {
  const version = versionId && (await readJson(wrangler, ["versions", "view", versionId]));
  const bindings = readField(readField(version, "resources"), "bindings");
  if (!Array.isArray(bindings)) return undefined;
  return new Map(
    bindings
      .filter((one) => readText(one, "type") === "plain_text")
      .map((one) => [readText(one, "name") ?? "", readText(one, "text") ?? ""]),
  );
}
