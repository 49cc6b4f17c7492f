import * as z from "zod";
import manifest from "../package.json" with { type: "json" };
import { normalizeIdentity } from "./support/identities.ts";
import { isLoopback, parseWebUrl } from "./support/urls.ts";
import { Vault } from "./support/vault.ts";

export const VERSION: string = manifest.version;

/** The full pace of a watch, where WATCH_INTERVAL_SECONDS is not set. */
export const DEFAULT_WATCH_INTERVAL_SECONDS = 180;

const BROWSER_USER_AGENT =
  "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Safari/537.36";

/** In base64, every such key starts with the same 12 bytes, which name the algorithm. */
const ED25519_PUBLIC_KEY = /^MCowBQYDK2VwAyEA[A-Za-z\d+/]{43}=$/;

/** A setting has a bad value. Only the operator can fix it. */
export class ConfigError extends Error {}

export interface Config {
  resyApiUrl: string;
  resyWebUrl: string;
  resyUserAgent: string;
  requestsPerMinute: number;
  availabilityTtlSeconds: number;
  defaultCity: string | undefined;
  publicUrl: string | undefined;
  /** Undefined stands for the default list. */
  allowedOrigins: string[] | undefined;
  /** Present once both DINERS and ENCRYPTION_KEY are set. */
  signIn: { diners: string[]; vault: Vault; note: string | undefined } | undefined;
  requireSignIn: boolean;
  /** Undefined lets the pace of a watch follow the day and the hour. */
  watchIntervalSeconds: number | undefined;
  /** Present once FEED_TOKEN is set. */
  feed: { token: string; sources: string[] } | undefined;
  adminToken: string | undefined;
  /** Ed25519 public keys, each as the base64 line of its PEM file. */
  menuSigningKeys: string[];
  /** Nostr is off while this is empty. */
  nostrRelays: string[];
  /** True if the API is on a loopback address, which means that the restaurants are not real. */
  sandbox: boolean;
}

/** Dashboards and shells deliver numbers as text, and an unused setting as "". */
function setting<T extends z.ZodType>(schema: T): z.ZodPreprocess<z.ZodOptional<T>> {
  return z.preprocess((value) => {
    const text = typeof value === "number" || typeof value === "boolean" ? String(value) : value;
    return typeof text === "string" ? text.trim() || undefined : (text ?? undefined);
  }, schema.optional());
}

function wholeNumber(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z
    .string({ error })
    .transform(Number)
    .refine((value) => Number.isInteger(value) && value >= min && value <= max, { error });
}

function isBaseUrl(text: string): boolean {
  const url = parseWebUrl(text);
  return url !== undefined && !url.search && !url.hash && !url.username;
}

const baseUrl = z
  .string()
  .refine(isBaseUrl, { error: "must be an http(s) URL such as https://example.com" })
  .transform((text) => new URL(text).href.replace(/\/+$/, ""));

const originList = z
  .string()
  .transform((text) => text.split(/[\s,]+/).filter(Boolean))
  .refine((items) => items.every((item) => item === "*" || isBaseUrl(item)), {
    error: "must be origins such as https://example.com, separated by commas, or *",
  })
  .transform((items) => items.map((item) => (item === "*" ? item : new URL(item).origin)));

const dinerList = z
  .string()
  .transform((text) =>
    text
      .split(/[,;\n]/)
      .map((item) => item.trim())
      .filter(Boolean),
  )
  .transform((items) => items.map((item) => (item === "*" ? item : normalizeIdentity(item))))
  .pipe(
    z.array(
      z.string({ error: "must be email addresses or phone numbers, separated by commas, or *" }),
    ),
  );

const encryptionKey = z
  .string()
  .regex(/^[\w+/-]{43}=?$/, {
    error: "must be 32 bytes in base64, as from: openssl rand -base64 32",
  })
  .transform((text) => Uint8Array.fromBase64(text.replaceAll("-", "+").replaceAll("_", "/")));

/** PEM files or only their base64 lines. A line break may be written \n, as it is in JSON. */
const publicKeyList = z
  .string()
  .transform((text) =>
    text.split(/-----(?:BEGIN|END) PUBLIC KEY-----|\\[rn]|[\s,;"]/).filter(Boolean),
  )
  .refine((keys) => keys.length > 0 && keys.every((key) => ED25519_PUBLIC_KEY.test(key)), {
    error: "must be Ed25519 public keys in PEM, separated by commas",
  });

function isRelayUrl(text: string): boolean {
  const url = URL.parse(text);
  if (!url || url.username || url.password || url.hash) return false;
  return url.protocol === "wss:" || (url.protocol === "ws:" && isLoopback(url.hostname));
}

const relayList = z
  .string()
  .transform((text) => text.split(/[\s,;]+/).filter(Boolean))
  .refine((urls) => urls.length > 0 && urls.length <= 5 && urls.every(isRelayUrl), {
    error: "must be 1 to 5 addresses such as wss://relay.example.com, separated by commas",
  })
  .transform((urls) => [...new Set(urls.map((url) => new URL(url).href))]);

const bearerToken = z.string().regex(/^[!-~]+$/, { error: "must be ASCII, with no spaces" });

const settings = z.object({
  RESY_API_URL: setting(baseUrl),
  RESY_WEB_URL: setting(baseUrl),
  RESY_USER_AGENT: setting(z.string().regex(/^[ -~]+$/, { error: "must be one line of ASCII" })),
  RESY_REQUESTS_PER_MINUTE: setting(wholeNumber(1, 1_000_000_000)),
  AVAILABILITY_TTL_SECONDS: setting(wholeNumber(0, 3600)),
  DEFAULT_CITY: setting(z.string().max(200, { error: "must be a city's name" })),
  PUBLIC_URL: setting(baseUrl),
  ALLOWED_ORIGINS: setting(originList),
  DINERS: setting(dinerList),
  ENCRYPTION_KEY: setting(encryptionKey),
  ENCRYPTION_KEY_PREVIOUS: setting(encryptionKey),
  REQUIRE_SIGN_IN: setting(z.stringbool({ error: "must be true or false" })),
  WATCH_INTERVAL_SECONDS: setting(wholeNumber(1, 86_400)),
  FEED_TOKEN: setting(bearerToken),
  FEED_SOURCES: setting(
    z.string().transform((text) => [
      ...new Set(
        text
          .split(/[,;\n]|(?<=\d)\s+(?=\d)/)
          .map((item) => item.trim())
          .filter(Boolean),
      ),
    ]),
  ),
  ADMIN_TOKEN: setting(bearerToken),
  MENU_SIGNING_KEYS: setting(publicKeyList),
  NOSTR_RELAYS: setting(relayList),
  SIGN_IN_NOTE: setting(z.string()),
});

export function parseConfig(env: object): Config {
  const { data, error } = settings.safeParse(env);
  if (error) {
    const problems = error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`);
    throw new ConfigError(`Bad setting: ${problems.join("; ")}. Correct it or remove it.`);
  }
  const { DINERS: diners, ENCRYPTION_KEY: key, ENCRYPTION_KEY_PREVIOUS: previous } = data;
  const signIn = diners &&
    key && {
      diners,
      vault: new Vault(previous ? [key, previous] : [key]),
      note: data.SIGN_IN_NOTE,
    };
  if (data.REQUIRE_SIGN_IN && !signIn) {
    throw new ConfigError(
      "Bad setting: REQUIRE_SIGN_IN needs DINERS and ENCRYPTION_KEY. Set them or remove it.",
    );
  }
  const resyApiUrl = data.RESY_API_URL ?? "https://api.resy.com";
  return {
    resyApiUrl,
    resyWebUrl: data.RESY_WEB_URL ?? "https://resy.com",
    resyUserAgent: data.RESY_USER_AGENT ?? `${BROWSER_USER_AGENT} Tableside/${VERSION}`,
    requestsPerMinute: data.RESY_REQUESTS_PER_MINUTE ?? 40,
    availabilityTtlSeconds: data.AVAILABILITY_TTL_SECONDS ?? 20,
    defaultCity: data.DEFAULT_CITY,
    publicUrl: data.PUBLIC_URL,
    allowedOrigins: data.ALLOWED_ORIGINS,
    signIn,
    watchIntervalSeconds: data.WATCH_INTERVAL_SECONDS,
    feed: data.FEED_TOKEN
      ? { token: data.FEED_TOKEN, sources: data.FEED_SOURCES ?? [] }
      : undefined,
    adminToken: data.ADMIN_TOKEN,
    menuSigningKeys: data.MENU_SIGNING_KEYS ?? [],
    nostrRelays: data.NOSTR_RELAYS ?? [],
    requireSignIn: data.REQUIRE_SIGN_IN ?? false,
    sandbox: isLoopback(new URL(resyApiUrl).hostname),
  };
}

const configsByEnv = new WeakMap<Env, Config>();

export function getConfig(env: Env): Config {
  const config = configsByEnv.get(env) ?? parseConfig(env);
  configsByEnv.set(env, config);
  return config;
}

export function getPublicUrl(config: Config, requestUrl: string): string {
  return config.publicUrl ?? new URL(requestUrl).origin;
}

export function isAllowedDiner({ signIn }: Config, identities: string[]): boolean {
  const diners = signIn?.diners ?? [];
  return identities.some((identity) => diners.includes("*") || diners.includes(identity));
}
