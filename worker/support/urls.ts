/** Takes a hostname as `URL` normalises it. */
export function isLoopback(hostname: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d{1,3}){3}|\[::1\])$/.test(hostname);
}

/** The URL, if the text is an absolute http(s) one. */
export function parseWebUrl(text: string): URL | undefined {
  const url = URL.parse(text);
  return url?.protocol === "https:" || url?.protocol === "http:" ? url : undefined;
}

const PRIVATE_NAME = /(?:^|\.)(?:localhost|local|internal|lan|home|corp|intranet|arpa)$/;

/**
 * Whether we may fetch an address that someone else chose: https to a public name. No address
 * literal passes, and `global_fetch_strictly_public` stops a public name that points inwards.
 */
export function isPublicUrl(url: URL, allowsLoopback: boolean): boolean {
  if (url.username || url.password) return false;
  if (isLoopback(url.hostname)) return allowsLoopback && /^https?:$/.test(url.protocol);
  const name = url.hostname.replace(/\.+$/, "");
  return url.protocol === "https:" && /\.[a-z][a-z\d-]*$/.test(name) && !PRIVATE_NAME.test(name);
}
