/**
 * Fetches a restaurant's pages, frames and PDFs: public https only, as robots.txt allows, and within size and
 * time limits.
 */
import robotsParser from "robots-parser";
import { VERSION } from "../../../config.ts";
import { withTimeout } from "../../../support/timing.ts";
import { isPublicUrl } from "../../../support/urls.ts";
import { decodePage } from "../decode.ts";
import { findRefreshTarget } from "./refresh.ts";

const AGENT = "Tableside";
const MAX_PAGE_BYTES = 2 * 1024 * 1024;
const MAX_PDF_BYTES = 10 * 1024 * 1024;
const MAX_REDIRECTS = 3;
/** Cloudflare's free plan allows 50. Redirects and robots.txt count too. */
const MAX_REQUESTS = 45;
const REQUEST_TIMEOUT_MS = 5000;
const SITE_TIMEOUT_MS = 12_000;
const TOO_SLOW = "Its site could not be reached in time.";

/** `isLasting` is false where another try could succeed. */
export class SiteError extends Error {
  readonly isLasting: boolean;

  constructor(message: string, isLasting: boolean) {
    super(message);
    this.isLasting = isLasting;
  }
}

/** The page does not exist, so no part of a menu is missing with it. */
export class GoneError extends SiteError {
  constructor(message: string) {
    super(message, true);
  }
}

/** A limit of ours stopped a request. Another try would meet it again. */
export class LimitError extends SiteError {
  constructor(message: string) {
    super(message, true);
  }
}

type Body =
  | { kind: "text"; text: string }
  | { kind: "pdf"; bytes: Uint8Array }
  /** A picture, another kind of file, or a PDF over the limit. */
  | { kind: "unread" };

export interface Page {
  url: URL;
  status: number;
  type: string;
  body: Body;
}

/** Servers often send a PDF as some other type, so its first bytes decide. */
function isPdf(start: Uint8Array): boolean {
  return /^\s*%PDF-/.test(new TextDecoder().decode(start.subarray(0, 64)));
}

async function readBody(response: Response): Promise<Body> {
  const type = response.headers.get("Content-Type") ?? "";
  const isText = /^$|text\/|html|json/i.test(type);
  const length = Number(response.headers.get("Content-Length"));
  const mayBePdf = /pdf|octet-stream|download/i.test(type) && !(length > MAX_PDF_BYTES);
  if (!response.body || !response.ok || !(isText || mayBePdf)) {
    await response.body?.cancel();
    return response.ok && !isText ? { kind: "unread" } : { kind: "text", text: "" };
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
    size += chunk.byteLength;
    chunks.push(chunk);
    if (size > MAX_PDF_BYTES) return { kind: "unread" };
    if (size > MAX_PAGE_BYTES && isText && !isPdf(chunks[0] ?? chunk))
      throw new SiteError("A page of its site is over the limit of 2 MB.", false);
  }
  const bytes = await new Blob(chunks).bytes();
  if (isPdf(bytes)) return { kind: "pdf", bytes };
  return isText ? { kind: "text", text: decodePage(bytes, type) } : { kind: "unread" };
}

/** A page that only has a meta refresh is a redirect too, unless it refreshes itself. */
function findRedirect({ url, status, body }: Page, location: string | null): URL | null {
  if (status >= 300) return status < 400 && location ? URL.parse(location, url.href) : null;
  const target = body.kind === "text" && findRefreshTarget(body.text);
  const next = target ? URL.parse(target, url.href) : null;
  return next?.href.split("#")[0] === url.href.split("#")[0] ? null : next;
}

/** Use one instance for each read of a site, since its deadline starts when it is created. */
export class SiteFetcher {
  readonly #allowsLoopback: boolean;
  readonly #deadline = Date.now() + SITE_TIMEOUT_MS;
  readonly #robotsRules = new Map<string, Promise<ReturnType<typeof robotsParser>>>();
  #requests = 0;

  constructor(allowsLoopback: boolean) {
    this.#allowsLoopback = allowsLoopback;
  }

  async fetchPage(url: URL): Promise<Page> {
    const page = await this.#followRedirects(url, async (hop) => {
      if ((await this.#getRobotsRules(hop)).isDisallowed(hop.href, AGENT))
        throw new SiteError("Its site's robots.txt asks not to be read.", true);
    });
    if (page.status < 300) return page;
    // A site that has moved off static files keeps its old links, and serves them as folders.
    if (page.status === 404 && /\/index\.html?$/.test(url.pathname))
      return this.fetchPage(new URL(`./${url.search}`, url));
    // Only 404 and 410 mean that the page is gone. After any other error it may still hold a menu.
    const message = `Its site answered HTTP ${page.status}.`;
    const isGone = page.status === 404 || page.status === 410;
    throw isGone ? new GoneError(message) : new SiteError(message, false);
  }

  #getRobotsRules({ origin }: URL): Promise<ReturnType<typeof robotsParser>> {
    const read = async (): Promise<ReturnType<typeof robotsParser>> => {
      const url = new URL("/robots.txt", origin);
      const { status, body } = await this.#followRedirects(url);
      // RFC 9309: a missing file allows everything, and an unreachable one nothing.
      if (status >= 500 || status === 429)
        throw new SiteError("Its site's robots.txt could not be read.", false);
      return robotsParser(url.href, body.kind === "text" ? body.text : "");
    };
    const rules = this.#robotsRules.get(origin) ?? read();
    this.#robotsRules.set(origin, rules);
    return rules;
  }

  /** Redirects are followed by hand, so that each hop is checked. */
  async #followRedirects(start: URL, check?: (hop: URL) => Promise<void>): Promise<Page> {
    let url = new URL(start);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops += 1) {
      // Resy lists many sites by an old http address, so try https instead.
      if (!isPublicUrl(url, this.#allowsLoopback) && url.protocol === "http:")
        url.protocol = "https:";
      if (!isPublicUrl(url, this.#allowsLoopback))
        throw new SiteError("Its site is not at a public https address.", true);
      await check?.(url);
      const { location, ...page } = await this.#fetch(url);
      const next = findRedirect(page, location);
      if (!next) return page;
      url = next;
    }
    throw new SiteError("Its site redirects too many times.", true);
  }

  async #fetch(url: URL): Promise<Page & { location: string | null }> {
    this.#requests += 1;
    if (this.#requests > MAX_REQUESTS)
      throw new LimitError(`Reading stopped at the limit of ${MAX_REQUESTS} requests.`);
    if (Date.now() >= this.#deadline) throw new SiteError(TOO_SLOW, false);
    const connection = new AbortController();
    const headers = {
      "User-Agent": `${AGENT}/${VERSION}`,
      Accept: "text/html, application/ld+json, application/pdf, text/plain",
    };
    const request = async (): Promise<Page & { location: string | null }> => {
      const response = await fetch(url, { headers, redirect: "manual", signal: connection.signal });
      const { status, headers: responseHeaders } = response;
      return {
        url,
        status,
        type: responseHeaders.get("Content-Type") ?? "",
        location: responseHeaders.get("Location"),
        body: await readBody(response),
      };
    };
    try {
      return await withTimeout(
        Math.min(REQUEST_TIMEOUT_MS, this.#deadline - Date.now()),
        request(),
        () => new Error("timed out"),
      );
    } catch (error) {
      connection.abort();
      throw error instanceof SiteError ? error : new SiteError(TOO_SLOW, false);
    }
  }
}
