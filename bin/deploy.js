/** `tableside deploy`: from a Cloudflare login to a working URL. It is safe to repeat. */
import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeChatSteps } from "./chat-steps.js";
import { findLiveVersion, listSecrets, readVariables } from "./deployed-settings.js";
import { askForDiners, parseDiners } from "./diners.js";
import { parseJson, readField, readText } from "./json.js";
import {
  createAdminToken,
  saveDeployment,
  savedDeployment,
  savedToken,
  saveToken,
  tokenFile,
} from "./saved.js";
import { formatCommand, UsageError } from "./toolchain.js";

/**
 * @typedef {import("./wrangler.js").Wrangler} Wrangler
 * @typedef {{ origin: string, versionId: string | undefined }} Deployment
 * @typedef {Parameters<typeof askForDiners>[0]} Terminal
 */

/** @type {(message: string, run: import("./wrangler.js").Run) => UsageError} */
const createRunError = (message, { stdout, stderr }) =>
  new UsageError(`${message}\n\n${stderr.trim() || stdout.trim()}`.trim());

/** @type {(wrangler: Wrangler) => Promise<void>} */
async function requireLogin(wrangler) {
  const run = await wrangler(["whoami", "--json"], { capture: true });
  if (run.ok) return;
  const remedy = 'Run "npx wrangler login", or set CLOUDFLARE_API_TOKEN, then deploy again.';
  throw /"loggedIn":\s*false/.test(run.stdout + run.stderr)
    ? new UsageError(`You are not logged in to Cloudflare. ${remedy}`)
    : createRunError(
        `Could not check your Cloudflare login. Is the network up? If so: ${remedy}`,
        run,
      );
}

/** @type {(file: string) => unknown} */
function readDeployRecord(file) {
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  return lines.map(parseJson).findLast((one) => readField(one, "type") === "deploy");
}

/**
 * A target is a workers.dev URL, "example.com (custom domain)", a route pattern or a schedule.
 * @type {(record: unknown) => Deployment | undefined}
 */
function parseDeployment(record) {
  const targets = [readField(record, "targets")].flat().map(String);
  const domain = targets.find((one) => one.includes(" (custom domain"))?.split(" ")[0];
  // Prefer a custom domain, since a PUBLIC_URL setting would make the Worker refuse the other
  // address.
  const url = domain ? `https://${domain}` : targets.find((one) => one.startsWith("https://"));
  if (!url) return undefined;
  return { origin: new URL(url).origin, versionId: readText(record, "version_id") };
}

/**
 * wrangler creates the KV namespaces the first time, and inherits them from the Worker after that.
 * @type {(wrangler: Wrangler) => Promise<Deployment>}
 */
async function upload(wrangler) {
  const tempDir = mkdtempSync(join(tmpdir(), "tableside-deploy-"));
  const records = join(tempDir, "output.ndjson");
  try {
    const { ok } = await wrangler(["deploy"], { env: { WRANGLER_OUTPUT_FILE_PATH: records } });
    if (!ok) throw new UsageError("The deployment failed; wrangler's output above says why.");
    const record = readDeployRecord(records);
    // wrangler exits with 0 when one of its questions is declined.
    if (record === undefined || readField(record, "version_id") === null)
      throw new UsageError(
        "Nothing was deployed. If wrangler asked to go on, deploy again and answer yes.",
      );
    const deployment = parseDeployment(record);
    if (deployment) return deployment;
    throw new UsageError(
      "wrangler reported no address for the Worker. Turn on workers_dev or add a custom domain in wrangler.toml, then deploy again.",
    );
  } finally {
    rmSync(tempDir, { recursive: true, force: true });
  }
}

/** @type {(wrangler: Wrangler) => Promise<Set<string>>} */
async function requireSecretNames(wrangler) {
  const { names, run } = await listSecrets(wrangler);
  if (names) return names;
  // Assuming that there are no secrets could replace ENCRYPTION_KEY and lock every diner out.
  throw createRunError(
    "The Worker is deployed, but its secrets could not be listed. Deploy again.",
    run,
  );
}

/**
 * Secrets follow the code on standard input. With `wrangler deploy --secrets-file` they would touch
 * the disk, and a new ENCRYPTION_KEY would rest on a guess that the Worker does not exist yet.
 * @type {(wrangler: Wrangler, secrets: Record<string, string>) => Promise<void>}
 */
async function storeSecrets(wrangler, secrets) {
  const names = Object.keys(secrets);
  if (names.length === 0) return;
  const run = await wrangler(["secret", "bulk"], { capture: true, input: JSON.stringify(secrets) });
  // wrangler exits with 0 when it could not read its input.
  const stored = run.ok ? await requireSecretNames(wrangler) : new Set();
  if (!names.every((name) => stored.has(name)))
    throw createRunError(
      `The Worker is deployed, but ${names.join(", ")} could not be set. Deploy again.`,
      run,
    );
  console.log(`Set ${names.join(", ")}.`);
}

/** @type {(existing: Set<string>) => Record<string, string>} */
function generateMissingSecrets(existing) {
  const generated = {
    ENCRYPTION_KEY: randomBytes(32).toString("base64"),
    ADMIN_TOKEN: createAdminToken(),
  };
  return Object.fromEntries(Object.entries(generated).filter(([name]) => !existing.has(name)));
}

/** @type {(variables: Map<string, string> | undefined, outcome: string) => void} */
function refuseDinersVariable(variables, outcome) {
  if (!variables?.has("DINERS")) return;
  throw new UsageError(
    `${outcome} DINERS is a plain variable of this Worker, so change it in the Cloudflare dashboard or in wrangler.toml. Or delete it there, and deploy again to keep the list as a secret.`,
  );
}

/**
 * What the Worker has before the upload, or undefined if that cannot be told yet, as when wrangler
 * has still to ask which account is meant. No key is ever generated on the strength of this.
 * @type {(wrangler: Wrangler) => Promise<{ hasDiners: boolean, variables?: Map<string, string> } | undefined>}
 */
async function previewSettings(wrangler) {
  const { names, run } = await listSecrets(wrangler);
  if (!names) return /Worker ".*" not found/.test(run.stderr) ? { hasDiners: false } : undefined;
  if (names.has("DINERS")) return { hasDiners: true };
  const variables = await readVariables(wrangler, await findLiveVersion(wrangler));
  return { hasDiners: variables?.has("DINERS") ?? false, variables };
}

/**
 * A new address may be another account's Worker, so the previous address's token is only pointed
 * to, never copied.
 * @type {(folder: string, origin: string, previous: string | undefined) => string}
 */
function describeAdminToken(folder, origin, previous) {
  if (savedToken(folder, origin)) return `The admin token is in ${tokenFile(folder, origin)}`;
  const note =
    "No admin token is saved for this address, so set ADMIN_TOKEN in the environment first.";
  return previous && savedToken(folder, previous)
    ? `${note}\nIf this is the Worker that was at ${previous}, its token is in ${tokenFile(folder, previous)}`
    : note;
}

/** @type {(origin: string, hasSignIn: boolean, token: string) => string} */
function describeNextSteps(origin, hasSignIn, token) {
  const command = formatCommand("deploy").replace(/^npm .*/, "$& --");
  const diners = hasSignIn
    ? `To change who may sign in:\n  ${command} --diners LIST`
    : `Nobody may sign in yet, so this server only looks up tables. To book or watch, list the
diners BEFORE you add it to a chat, because a connector that is added now can never sign in:
  ${command} --diners "you@example.com"`;
  const steps = describeChatSteps(origin, hasSignIn);
  return [
    `\nTableside is deployed. These steps are also at ${origin}`,
    ...(hasSignIn ? [steps, diners] : [diners, steps]),
    `To see whether Resy answers this Worker:\n  ${formatCommand("doctor")}\n${token}`,
  ].join("\n\n");
}

/** @type {() => Terminal | undefined} */
const findTerminal = () =>
  process.stdin.isTTY && process.stdout.isTTY && !process.env.CI
    ? { input: process.stdin, output: process.stdout }
    : undefined;

/**
 * @param {Wrangler} wrangler
 * @param {object} options
 * @param {string} options.folder
 * @param {boolean} [options.isDryRun]
 * @param {string} [options.diners] Who may sign in. It replaces the list that the Worker has
 * @param {Terminal | false} [options.terminal] Where to ask, if there is no list
 * @returns {Promise<number>}
 */
export async function deploy(wrangler, { folder, isDryRun, diners, terminal = findTerminal() }) {
  let newDiners = diners === undefined ? undefined : await parseDiners(diners);
  if (isDryRun) {
    const { ok } = await wrangler(["deploy", "--dry-run"]);
    if (!ok) throw new UsageError("The Worker did not build; wrangler's output above says why.");
    console.log("The Worker builds. Nothing was deployed.");
    return 0;
  }
  await requireLogin(wrangler);
  const before = newDiners || terminal ? await previewSettings(wrangler) : undefined;
  if (newDiners) refuseDinersVariable(before?.variables, "Nothing was deployed.");
  else if (terminal && before?.hasDiners === false) newDiners = await askForDiners(terminal);

  const { origin, versionId } = await upload(wrangler);
  const previous = savedDeployment(folder);
  saveDeployment(folder, origin);
  const secrets = await requireSecretNames(wrangler);
  const variables = await readVariables(wrangler, versionId);
  if (!variables) console.log("Could not read the Worker's plain variables; going by its secrets.");
  const existing = new Set([...secrets, ...(variables?.keys() ?? [])]);
  if (newDiners) refuseDinersVariable(variables, "The code is deployed, but no secret was set.");
  else if (terminal && !before && !existing.has("DINERS")) newDiners = await askForDiners(terminal);

  const generated = generateMissingSecrets(existing);
  // Save the token before uploading it, because Cloudflare never shows it again and its reply can
  // be lost.
  if (generated.ADMIN_TOKEN) saveToken(folder, origin, generated.ADMIN_TOKEN);
  await storeSecrets(wrangler, { ...generated, ...(newDiners && { DINERS: newDiners }) });
  const hasSignIn = Boolean(newDiners || secrets.has("DINERS") || variables?.get("DINERS")?.trim());
  console.log(describeNextSteps(origin, hasSignIn, describeAdminToken(folder, origin, previous)));
  return 0;
}
