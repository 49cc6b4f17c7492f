/**
 * What may pass from a port of the home server to the Worker. A tunnel connects from loopback and
 * may rewrite Host, so neither shows who is calling. Only the port does.
 */
import { isIP } from "node:net";
import { unescape as decodePercents } from "node:querystring";

/**
 * @typedef {import("node:http").IncomingHttpHeaders} Headers
 * @typedef {"tunnel" | "local" | "both"} Audience Whom a port is for. With "both", /admin has only
 * its token to guard it
 * @typedef {{ status: number, message: string }} Refusal
 */

/** workerd joins Host and path into a URL, so a Host of "localhost/admin?" would choose the route. */
const PLAIN_HOST = /^(?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?$/i;
const PROXY_HEADER = /^(?:x-forwarded-.*|forwarded|x-real-ip|cf-ray)$/;
const ONE_HOP_HEADER =
  /^(?:connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect)$/;

/** @type {(target: string) => URL} */
export const parseTarget = (target) => new URL(`http://localhost${target}`);

/**
 * The path's first segment, however a router might read it: as it stands, and fully decoded.
 * @type {(target: string) => string[]}
 */
function listFirstSegments(target) {
  const { pathname } = parseTarget(target);
  const decoded = decodePercents(decodePercents(pathname));
  return [decoded, parseTarget(decoded.replace(/[/\\]+/g, "/")).pathname].map(
    (path) => /[^/\\;]+/.exec(path.toLowerCase())?.[0] ?? "",
  );
}

/** @type {(audience: Audience, target: string, headers: Headers) => Refusal | undefined} */
export function findRefusal(audience, target, headers) {
  if (!target.startsWith("/") || !PLAIN_HOST.test(headers.host ?? ""))
    return { status: 400, message: "The request needs a plain path and a plain Host." };
  const hidden = audience === "tunnel" ? ["cdn-cgi", "admin"] : ["cdn-cgi"];
  if (listFirstSegments(target).some((segment) => hidden.includes(segment)))
    return { status: 404, message: "Nothing is here. The MCP endpoint is /mcp." };
  if (audience === "local" && Object.keys(headers).some((name) => PROXY_HEADER.test(name))) {
    return {
      status: 403,
      message:
        "This port is for its own computer, and the request came through a proxy. Start Tableside with --public-url, and point the tunnel at the port that it prints.",
    };
  }
  return undefined;
}

/**
 * The address that the Worker's limits count by. A caller can send any header, but a tunnel adds
 * the address that it saw to the end of X-Forwarded-For.
 * @type {(audience: Audience, headers: Headers) => string}
 */
function findCaller(audience, headers) {
  if (audience === "local") return "local";
  const claimed = String(headers["x-forwarded-for"] ?? headers["cf-connecting-ip"] ?? "");
  const address = claimed.split(",").at(-1)?.trim() ?? "";
  return isIP(address) ? address : "unknown";
}

/** @type {(headers: Headers) => Headers} */
export const dropOneHopHeaders = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !ONE_HOP_HEADER.test(name)));

/** @type {(audience: Audience, headers: Headers) => Headers} */
export const buildWorkerHeaders = (audience, headers) => ({
  ...dropOneHopHeaders(headers),
  // Node sends the body of a GET unframed unless told, and workerd would read it as a request.
  ...(headers["transfer-encoding"] && { "transfer-encoding": "chunked" }),
  "cf-connecting-ip": findCaller(audience, headers),
});
