/**
 * With a public URL, the Worker names that URL in every step of sign-in. This translates those
 * steps for the local port, so that the playground and desktop clients sign in without the tunnel.
 */
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { parseTarget } from "./guards.js";

/**
 * @typedef {import("./front.js").Outgoing} Outgoing
 * @typedef {import("./front.js").Reply} Reply
 * @typedef {{ localUrl: string, publicUrl: string }} Addresses
 */

const SECURE_PREFIX = "__Host-";

/**
 * @template {Outgoing | Reply} Message
 * @param {Message} message
 * @param {(body: string) => string} change
 * @returns {Promise<Message>}
 */
async function changeBody(message, change) {
  const body = Buffer.from(change(await text(message.body)));
  const { "transfer-encoding": _, ...headers } = message.headers;
  return {
    ...message,
    headers: { ...headers, "content-length": `${body.length}` },
    body: Readable.from(body),
  };
}

/** @type {(query: string, name: string, from: string, to: string) => string} */
function replaceParameter(query, name, from, to) {
  const parameters = new URLSearchParams(query);
  if (parameters.get(name) !== from) return query;
  parameters.set(name, to);
  return parameters.toString();
}

/** @type {(request: Outgoing, addresses: Addresses) => Promise<Outgoing> | Outgoing} */
function translateRequest(request, { localUrl, publicUrl }) {
  const headers = { ...request.headers };
  if (headers.origin === localUrl) headers.origin = new URL(publicUrl).origin;
  if (headers.cookie && publicUrl.startsWith("https:"))
    headers.cookie = headers.cookie.replace(/(^|; *)/g, `$1${SECURE_PREFIX}`);

  /** @type {(query: string) => string} */
  const nameResource = (query) =>
    replaceParameter(query, "resource", `${localUrl}/mcp`, `${publicUrl}/mcp`);
  const url = parseTarget(request.path);
  if (url.pathname === "/authorize") url.search = nameResource(url.search);
  const translated = { ...request, headers, path: url.pathname + url.search };
  return url.pathname === "/token" ? changeBody(translated, nameResource) : translated;
}

/** @type {(reply: Reply, path: string, addresses: Addresses) => Promise<Reply> | Reply} */
function translateReply(reply, path, { localUrl, publicUrl }) {
  /** @type {(value: string) => string} */
  const localize = (value) => value.replaceAll(publicUrl, localUrl);
  const headers = { ...reply.headers };
  headers["www-authenticate"] &&= localize(headers["www-authenticate"]);
  // Not every browser keeps a Secure cookie from http://127.0.0.1.
  headers["set-cookie"] &&= headers["set-cookie"].map((cookie) =>
    cookie.replace(SECURE_PREFIX, "").replace(/; *Secure\b/i, ""),
  );
  if (headers.location && URL.canParse(headers.location)) {
    const url = new URL(headers.location);
    url.search = replaceParameter(url.search, "iss", publicUrl, localUrl);
    headers.location = url.href;
  }
  const present = Object.entries(headers).filter(([, value]) => value !== undefined);
  const translated = { ...reply, headers: Object.fromEntries(present) };
  return path.startsWith("/.well-known/") ? changeBody(translated, localize) : translated;
}

/** @type {(publicUrl: string) => (request: Outgoing, send: import("./front.js").Send) => Promise<Reply>} */
export const translateSignIn = (publicUrl) => async (request, send) => {
  // The Worker refuses a Host that is neither loopback nor its public one.
  const addresses = { localUrl: `http://${request.headers.host}`, publicUrl };
  const reply = await send(await translateRequest(request, addresses));
  return translateReply(reply, request.path, addresses);
};
