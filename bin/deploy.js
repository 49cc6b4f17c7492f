/** `tableside deploy`: from a Cloudflare login to a working URL. It is safe to repeat. */
import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseDiners } from "./diners.js";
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
 * @typedef {{ name: string, origin: string }} Deployment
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
  const name = readText(record, "worker_name");
  return url && name ? { name, origin: new URL(url).origin } : undefined;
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

/** @type {(wrangler: Wrangler) => Promise<Set<string | undefined>>} */
async function listSecretNames(wrangler) {
  const run = await wrangler(["secret", "list", "--format", "json"], { capture: true });
  const list = parseJson(run.stdout);
  const names = new Set(
    Array.isArray(list) ? list.map((one) => readText(one, "name")) : [undefined],
  );
  if (run.ok && !names.has(undefined)) return names;
  // Assuming that there are no secrets could replace ENCRYPTION_KEY and lock every diner out.
  throw createRunError(
    "The Worker is deployed, but its secrets could not be listed. Deploy again.",
    run,
  );
}

/** @type {(wrangler: Wrangler, folder: string, origin: string) => Promise<void>} */
async function addMissingSecrets(wrangler, folder, origin) {
  const existing = await listSecretNames(wrangler);
  const generated = {
    ENCRYPTION_KEY: randomBytes(32).toString("base64"),
    ADMIN_TOKEN: createAdminToken(),
  };
  const missing = Object.entries(generated).filter(([name]) => !existing.has(name));
  if (missing.length === 0) {
    console.log("Kept the secrets ENCRYPTION_KEY and ADMIN_TOKEN.");
    return;
  }
  // Save the token before uploading it, because Cloudflare never shows it again and its reply can
  // be lost.
  if (!existing.has("ADMIN_TOKEN")) saveToken(folder, origin, generated.ADMIN_TOKEN);
  const input = JSON.stringify(Object.fromEntries(missing));
  const run = await wrangler(["secret", "bulk"], { capture: true, input });
  // wrangler exits with 0 when it could not read its input.
  const stored = run.ok ? await listSecretNames(wrangler) : existing;
  const names = missing.map(([name]) => name);
  if (!names.every((name) => stored.has(name)))
    throw createRunError(
      `The Worker is deployed, but ${names.join(" and ")} could not be set. Deploy again.`,
      run,
    );
  console.log(`Generated ${names.join(" and ")}.`);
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

/** @type {(deployment: Deployment, token: string) => string} */
function describeNextSteps({ name, origin }, token) {
  return `
Tableside is at ${origin}/mcp

ChatGPT   Turn on Developer mode in Settings → Security and login. Then, at
          chatgpt.com/plugins, press + and enter that URL.
Claude    In Connectors, choose Add custom connector and enter that URL. If it asks,
          choose "No sign-in": it still offers sign-in when a tool needs it.

To book and watch, list who may sign in (email addresses or phone numbers, with commas):
  npx wrangler secret put DINERS --name ${name}

To see whether Resy answers this Worker:
  ${formatCommand("doctor")}
${token}`;
}

/**
 * @param {Wrangler} wrangler
 * @param {{ folder: string, isDryRun?: boolean, diners?: string }} options
 * @returns {Promise<number>}
 */
export async function deploy(wrangler, { folder, isDryRun, diners }) {
  const dinerList = diners === undefined ? undefined : await parseDiners(diners);
  if (isDryRun) {
    const { ok } = await wrangler(["deploy", "--dry-run"]);
    if (!ok) throw new UsageError("The Worker did not build; wrangler's output above says why.");
    console.log("The Worker builds. Nothing was deployed.");
    return 0;
  }
  await requireLogin(wrangler);
  const deployment = await upload(wrangler);
  const previous = savedDeployment(folder);
  saveDeployment(folder, deployment.origin);
  await addMissingSecrets(wrangler, folder, deployment.origin);
  if (dinerList) {
    const input = JSON.stringify({ DINERS: dinerList });
    const run = await wrangler(["secret", "bulk"], { capture: true, input });
    if (!run.ok) throw createRunError("The Worker is deployed, but DINERS could not be set.", run);
  }
  console.log(
    describeNextSteps(deployment, describeAdminToken(folder, deployment.origin, previous)),
  );
  return 0;
}
