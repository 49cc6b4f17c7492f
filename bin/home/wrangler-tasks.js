/** What the home server asks of wrangler, so that it reads every file as a deployment does. */
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, matchesGlob, parse } from "node:path";
import {
  unstable_getMiniflareWorkerOptions,
  unstable_getVarsForDev,
  unstable_readConfig,
} from "wrangler";
import { replacePrivateFile } from "../saved.js";
import { ROOT, UsageError } from "../toolchain.js";
import { runWrangler } from "../wrangler.js";

/** @typedef {import("./bundle.js").Bundle} Bundle */

const CONFIG = join(ROOT, "wrangler.toml");

/** @type {(folder: string, mainName: string, rules: import("miniflare").V4ModuleRule[]) => Bundle["modules"]} */
function readModules(folder, mainName, rules) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return [...new Set([mainName, ...names])].flatMap((file) => {
    const name = file.replaceAll("\\", "/");
    const rule = rules.find(({ include }) => include.some((glob) => matchesGlob(name, glob)));
    const type = rule?.type ?? (/\.m?js$/.test(name) && "ESModule");
    return type ? [{ name, type, base64: readFileSync(join(folder, file), "base64") }] : [];
  });
}

/** @type {(value: unknown) => boolean} */
const isEmpty = (value) =>
  typeof value === "object" && value ? Object.values(value).every(isEmpty) : value === undefined;

/** @type {(outputFolder: string) => Bundle} */
function describeWorker(outputFolder) {
  const config = unstable_readConfig({ config: CONFIG });
  const { workerOptions, main = "" } = unstable_getMiniflareWorkerOptions(CONFIG);
  const {
    rootPath: _,
    modulesRules = [],
    compatibilityDate,
    compatibilityFlags,
    ...rest
  } = workerOptions;
  const { bindings, durableObjects, kvNamespaces, ratelimits, ...others } = rest;
  const unknown = Object.entries(others).find(([, value]) => !isEmpty(value));
  if (unknown) throw new UsageError(`Add ${unknown[0]} to bin/home/workerd-config.js.`);
  return {
    name: config.name,
    compatibilityDate: config.compatibility_date,
    compatibilityFlags: config.compatibility_flags,
    // Not `bindings`, to which wrangler adds the secrets in a checkout's .dev.vars.
    vars: config.vars,
    objects: config.durable_objects.bindings,
    kvNamespaces: config.kv_namespaces,
    rateLimits: config.ratelimits,
    modules: readModules(outputFolder, `${parse(main).name}.js`, modulesRules),
  };
}

/** @type {(file: string) => Promise<string>} */
export async function buildBundle(file) {
  const folder = mkdtempSync(join(tmpdir(), "tableside-bundle-"));
  try {
    const run = await runWrangler(["deploy", "--dry-run", `--outdir=${folder}`], { capture: true });
    if (!run.ok) throw new UsageError(run.stdout + run.stderr);
    replacePrivateFile(file, JSON.stringify(describeWorker(folder)));
    return file;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The config's own [vars], and over them the settings file.
 * @type {(files: { config: string, settingsFile: string }) => Record<string, string>}
 */
export function readSettings({ config, settingsFile }) {
  const { vars } = unstable_readConfig({ config });
  const settings = unstable_getVarsForDev(config, [settingsFile], vars, undefined, true);
  return Object.fromEntries(
    Object.entries(settings).map(([name, { value }]) => [
      name,
      typeof value === "string" ? value : JSON.stringify(value),
    ]),
  );
}
