/** Fetches a server's /admin/doctor report, or says why there is none. */
import { parseJson, readField, readText } from "./json.js";
import { UsageError } from "./toolchain.js";

/** The doctor makes up to nine requests to Resy, of up to 8 s each. */
const TIMEOUT_SECONDS = { "/health": 15, "/admin/doctor": 120 };
export const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/**
 * @typedef {{ name?: string, status?: string, detail?: string, remedy?: string }} Check
 * @typedef {{ hour: string, requests: number, failures: number, pauses: number }} Hour
 * @typedef {{ ok: boolean, sandbox: boolean, checks: Check[], hours: Hour[] }} Report
 * @typedef {{ status: number, body: unknown }} Reply
 */

/**
 * Drops the path, since the address that people are likely to paste ends in /mcp.
 * @type {(text: string) => string}
 */
export function parseOrigin(text) {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== "https:" && url?.protocol !== "http:") {
    throw new UsageError(
      `"${text}" is not a server's URL. Give one such as https://tableside.example.workers.dev or http://127.0.0.1:8787.`,
    );
  }
  if (url.protocol === "http:" && !LOOPBACK_HOST.test(url.hostname))
    throw new UsageError(`${url.origin} would get the admin token unencrypted. Use https.`);
  return url.origin;
}

/** @type {(origin: string, path: keyof typeof TIMEOUT_SECONDS, token?: string) => Promise<Reply>} */
async function get(origin, path, token) {
  try {
    const response = await fetch(origin + path, {
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_SECONDS[path] * 1000),
    });
    return { status: response.status, body: parseJson(await response.text()) };
  } catch (error) {
    const cause = readField(error, "cause") ?? error;
    throw new UsageError(
      `Could not reach ${origin} (${readText(cause, "code") ?? readText(cause, "message")}). Check the address, and that the server is running.`,
    );
  }
}

/** @type {(origin: string, reply: Reply) => UsageError} */
function explainBadReply(origin, { status, body }) {
  if (status >= 300 && status < 400) {
    return new UsageError(
      `${origin} redirects (HTTP ${status}), and the doctor follows no redirect. Give the Worker's own address.`,
    );
  }
  // The Worker's own errors, such as one for a bad setting, already name their cause and fix.
  const message = readField(body, "jsonrpc") && readText(readField(body, "error"), "message");
  return new UsageError(
    typeof message === "string"
      ? `${origin} answered HTTP ${status}. ${message}`
      : `${origin} does not answer like Tableside (HTTP ${status}). Check the address; a new deployment can take a minute to appear.`,
  );
}

/** @type {(body: unknown) => Report | undefined} */
function parseReport(body) {
  const ok = readField(body, "ok");
  const checks = readField(body, "checks");
  if (typeof ok !== "boolean" || !Array.isArray(checks)) return undefined;
  const hours = readField(readField(body, "last_week"), "hours");
  return {
    ok,
    hours: (Array.isArray(hours) ? hours : []).map((/** @type {unknown} */ one) => ({
      hour: readText(one, "hour") ?? "",
      requests: Number(readField(one, "requests")),
      failures: Number(readField(one, "failures")),
      pauses: Number(readField(one, "pauses")),
    })),
    sandbox: readField(body, "sandbox") === true,
    checks: checks.map((/** @type {unknown} */ check) => ({
      name: readText(check, "name"),
      status: readText(check, "status"),
      detail: readText(check, "detail"),
      remedy: readText(check, "remedy"),
    })),
  };
}

/**
 * @param {string} origin
 * @param {{ value: string, source: string } | undefined} token
 * @returns {Promise<Report>}
 */
export async function fetchReport(origin, token) {
  // Check /health without the token first, so that a mistyped address is never sent the token.
  const health = await get(origin, "/health");
  if (!readText(health.body, "version") || typeof readField(health.body, "sandbox") !== "boolean")
    throw explainBadReply(origin, health);

  const reply = await get(origin, "/admin/doctor", token?.value);
  const report = parseReport(reply.body);
  if (report) return report;
  if (reply.status === 404) {
    throw new UsageError(
      `/admin is off at ${origin}. Give the Worker the secret ADMIN_TOKEN, as the deploy command does. A home server with --public-url has /admin only at its local address: run the doctor in its folder, or give it --folder.`,
    );
  }
  if (reply.status !== 401) throw explainBadReply(origin, reply);
  const cause = token
    ? `${origin} refused ${token.source}.`
    : `No admin token is saved in this folder for ${origin}.`;
  throw new UsageError(`${cause} Set ADMIN_TOKEN in the environment to the Worker's value.`);
}
