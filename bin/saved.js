/** Files that one command saves for later ones, under .wrangler/ in the user's folder. */
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readText } from "./json.js";
import { UsageError } from "./toolchain.js";

/**
 * Each mode has its own folder, so that no sandbox data can reach a live run.
 * @type {(folder: string, mode: "sandbox" | "live") => string}
 */
export const getStateDir = (folder, mode) => join(folder, ".wrangler", mode);

/** @type {(file: string) => string | undefined} */
export function readSavedFile(file) {
  try {
    return readFileSync(file, "utf8").trim() || undefined;
  } catch (error) {
    if (readText(error, "code") === "ENOENT") return undefined;
    throw error;
  }
}

/** @type {(file: string, text: string) => void} */
export function writePrivateFile(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text, { mode: 0o600 });
}

/**
 * Another process sees the old text or the new, and never a part.
 * @type {(file: string, text: string) => void}
 */
export function replacePrivateFile(file, text) {
  const draft = `${file}.${process.pid}.tmp`;
  writePrivateFile(draft, text);
  renameSync(draft, file);
}

/**
 * A key that lasts as long as the stored state. A damaged one is not replaced, since a backup of
 * it would still open that state.
 * @type {(stateDir: string) => string}
 */
export function keepEncryptionKey(stateDir) {
  const file = join(stateDir, "encryption-key");
  if (!existsSync(file)) replacePrivateFile(file, randomBytes(32).toString("base64"));
  const key = readSavedFile(file) ?? "";
  if (Buffer.from(key, "base64").length === 32) return key;
  throw new UsageError(
    `${file} is damaged. Restore it from a backup, or delete it and have every diner sign in again.`,
  );
}

export const createAdminToken = () => randomBytes(32).toString("hex");

/**
 * Each origin has its own file, so that a token is found only for the server that it belongs to.
 * @type {(folder: string, origin: string) => string}
 */
export const tokenFile = (folder, origin) =>
  join(folder, ".wrangler", "admin-tokens", encodeURIComponent(origin));

/** @type {(folder: string, origin: string) => string | undefined} */
export const savedToken = (folder, origin) => readSavedFile(tokenFile(folder, origin));

/** @type {(folder: string, origin: string, token: string) => void} */
export const saveToken = (folder, origin, token) =>
  writePrivateFile(tokenFile(folder, origin), token);

/** @type {(folder: string, origin: string) => void} */
export const forgetToken = (folder, origin) => rmSync(tokenFile(folder, origin), { force: true });

/** @type {(folder: string) => string} */
const deploymentFile = (folder) => join(folder, ".wrangler", "deployment-url");

/** @type {(folder: string) => string | undefined} */
export const savedDeployment = (folder) => readSavedFile(deploymentFile(folder));

/** @type {(folder: string, origin: string) => void} */
export const saveDeployment = (folder, origin) => writePrivateFile(deploymentFile(folder), origin);
