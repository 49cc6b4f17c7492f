/** The home server's settings: the flags, .dev.vars, and what the state folder keeps. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK_HOST } from "../admin.js";
import { parseJson, readField, readText } from "../json.js";
import { keepEncryptionKey, readSavedFile, replacePrivateFile } from "../saved.js";
import { prepareLocalRun } from "../settings.js";
import { ROOT, UsageError } from "../toolchain.js";
import { runTask } from "./run-task.js";

/**
 * @typedef {{ port?: number, diners?: string, publicUrl?: string }} Flags
 * @typedef {Record<string, string>} Settings
 */

/** The value of --diners that turns sign-in off. */
export const NO_DINERS = "none";

/** @type {(text: string) => string} */
export function parsePublicUrl(text) {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (
    url?.protocol !== "https:" &&
    !(url?.protocol === "http:" && LOOPBACK_HOST.test(url.hostname))
  )
    throw new UsageError(
      "--public-url must be the tunnel's https address, such as https://tables.example.com.",
    );
  // The address that people are likely to paste ends in /mcp.
  if (!/^\/(?:mcp\/?)?$/.test(url.href.slice(url.origin.length)) || url.username || url.password)
    throw new UsageError(`--public-url takes only a host, with no path or password: ${url.origin}`);
  return url.origin;
}

/** @type {(stateDir: string) => Flags} */
export function readLastFlags(stateDir) {
  const saved = parseJson(readSavedFile(join(stateDir, "flags.json")) ?? "");
  const port = readField(saved, "port");
  return {
    port: typeof port === "number" ? port : undefined,
    diners: readText(saved, "diners"),
    publicUrl: readText(saved, "publicUrl"),
  };
}

/** @type {(stateDir: string, flags: Flags) => void} */
export const saveFlags = (stateDir, { port, diners, publicUrl }) =>
  replacePrivateFile(join(stateDir, "flags.json"), JSON.stringify({ port, diners, publicUrl }));

/**
 * What wrangler.toml, .dev.vars and the environment set. wrangler reads the files, as it does for
 * the sandbox. It is slow to load, so it is left out if neither file can have a setting.
 * @type {(folder: string, scratchDir: string, config?: string) => Promise<Settings & { ADMIN_TOKEN: string }>}
 */
export async function readOperatorSettings(
  folder,
  scratchDir,
  config = join(ROOT, "wrangler.toml"),
) {
  const { adminToken, options } = prepareLocalRun(folder, scratchDir);
  const { settingsFile } = options;
  const hasSettings =
    existsSync(join(folder, ".dev.vars")) || /\bvars\b/.test(readSavedFile(config) ?? "");
  const fromFiles =
    settingsFile && hasSettings ? await runTask("readSettings", { config, settingsFile }) : {};
  return { ...fromFiles, ...options.settings, ADMIN_TOKEN: adminToken };
}

/** @type {(own: Settings, flags: Flags, stateDir: string) => Settings} */
export function completeSettings(own, flags, stateDir) {
  /** @type {(name: string) => string | undefined} */
  const read = (name) => own[name]?.trim() || undefined;
  // A start without the diners would end their watches, so the last list given is kept.
  const diners = flags.diners ?? read("DINERS") ?? readLastFlags(stateDir).diners ?? NO_DINERS;
  /** @type {Settings} */
  const settings = {
    ...own,
    DINERS: diners === NO_DINERS ? "" : diners,
    ENCRYPTION_KEY: read("ENCRYPTION_KEY") ?? keepEncryptionKey(stateDir),
  };
  if (!flags.publicUrl) return settings;
  if (!settings.DINERS && !read("REQUIRE_SIGN_IN")) {
    throw new UsageError(
      "With --public-url everyone must sign in, so say who may: --diners you@example.com. To let anyone search from your connection instead, put REQUIRE_SIGN_IN=false in .dev.vars.",
    );
  }
  return {
    ...settings,
    PUBLIC_URL: flags.publicUrl,
    REQUIRE_SIGN_IN: read("REQUIRE_SIGN_IN") ?? "true",
  };
}

/**
 * In the form that the Worker gives it.
 * @type {(settings: Settings) => string | undefined}
 */
export function readPublicUrl({ PUBLIC_URL: url = "" }) {
  return URL.canParse(url) ? new URL(url).href.replace(/\/+$/, "") : undefined;
}

/**
 * A stranger can make the Worker fetch an address, as an OAuth client's metadata document. So a
 * public server is kept off the home's network, unless the operator has put a stand-in for Resy
 * there.
 * @type {(settings: Settings) => string[]}
 */
export function chooseNetworks(settings) {
  // Cloudflare's WARP client gives public hosts addresses in this reserved range.
  const internet = ["public", "240.0.0.0/4"];
  const hasStandIn = Boolean(settings.RESY_API_URL || settings.RESY_WEB_URL);
  return readPublicUrl(settings) && !hasStandIn ? internet : [...internet, "private"];
}
