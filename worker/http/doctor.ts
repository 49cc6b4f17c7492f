/** What is wrong, and the remedy, from this Worker's own network. It never books. */
import { type Config, configOf } from "../config.ts";
import { mainCityNamed } from "../dining/cities.ts";
import { gatewayOf } from "../resy/client.ts";
import type { Diagnosis, Finding } from "../resy/diagnosis.ts";

interface Check {
  name: string;
  status:
    | "ok"
    | "warning"
    | "skipped"
    | "blocked"
    | "bad_key"
    | "changed_shape"
    | "rate_limited"
    | "unreachable";
  detail?: string;
  remedy?: string;
}

export interface DoctorReport {
  ok: boolean;
  sandbox: boolean;
  requests: number;
  checks: Check[];
}

const SET_THE_KEY =
  "Put the key in api_key:override in the CACHE KV namespace, as docs/settings.md describes.";
const RUN_AT_HOME =
  "Resy often refuses datacenter addresses, and Tableside does not work around that. Wait and try again, or run `tableside live` on your own connection.";

function checkOf(
  { name, failure, isSkipped }: Finding,
  { findings, usesOverride }: Diagnosis,
): Check {
  const label = name === "key" ? "key extraction" : name;
  if (isSkipped)
    return {
      name: label,
      status: "skipped",
      remedy: "It was not reached. Fix any problem above, and run the doctor again.",
    };
  if (!failure) return { name: label, status: "ok" };
  const about = { name: label, detail: failure.message };
  const reads = findings.filter((one) => one.name !== "key" && !one.isSkipped);
  if (name === "key" && reads.some((one) => !one.failure)) {
    return {
      ...about,
      status: "warning",
      remedy: `The key in use works. If Resy changes it: ${SET_THE_KEY}`,
    };
  }
  switch (failure.kind) {
    case "api_key":
      if (failure.isSiteBlock)
        return {
          ...about,
          status: "blocked",
          remedy: `The site refused this server, but the API may not. ${SET_THE_KEY}`,
        };
      return {
        ...about,
        status: "bad_key",
        remedy: usesOverride
          ? "Correct api_key:override in the CACHE KV namespace, or delete it."
          : SET_THE_KEY,
      };
    case "blocked":
    case "refused":
      return { ...about, status: "blocked", remedy: RUN_AT_HOME };
    case "shape_changed":
      return {
        ...about,
        status: "changed_shape",
        remedy:
          "Resy has changed its API. Update Tableside, or adjust worker/resy/endpoints/ at that path.",
      };
    case "rate_limited":
      return {
        ...about,
        status: "rate_limited",
        remedy: `Wait ${failure.retryAfterSeconds ?? 60} s. If Resy keeps sending 429, lower RESY_REQUESTS_PER_MINUTE.`,
      };
    default: {
      // A 500 from everything is how a block usually shows.
      const isGeneral = reads.length > 1 && reads.every((one) => one.failure?.status === 500);
      return isGeneral
        ? { ...about, status: "blocked", remedy: RUN_AT_HOME }
        : {
            ...about,
            status: "unreachable",
            remedy:
              "Try again in a few minutes. If it lasts, check RESY_API_URL and RESY_WEB_URL, and Resy's own site.",
          };
    }
  }
}

function settingChecks(env: Env, config: Config): Check[] {
  const isSet = (name: string): boolean => Boolean(Reflect.get(env, name));
  const { signIn, feed, defaultCity } = config;
  const warnings: [boolean, string, string][] = [
    [
      !signIn && isSet("DINERS"),
      "DINERS is set without ENCRYPTION_KEY, so sign-in is off.",
      "Run: openssl rand -base64 32 | npx wrangler secret put ENCRYPTION_KEY",
    ],
    [
      !config.sandbox && Boolean(signIn?.diners.includes("*")),
      "DINERS is *, so anyone may sign in.",
      "List the diners instead.",
    ],
    [
      !config.sandbox && config.requestsPerMinute > 60,
      "RESY_REQUESTS_PER_MINUTE is above what Resy is known to bear.",
      "Set it to 60 or less.",
    ],
    [
      feed?.sources.length === 0,
      "FEED_TOKEN is set without FEED_SOURCES, so the feed is empty.",
      "List venue ids, links or cities in FEED_SOURCES.",
    ],
    [
      !feed && isSet("FEED_SOURCES"),
      "FEED_SOURCES is set without FEED_TOKEN, so the feed is off.",
      "Set FEED_TOKEN.",
    ],
    [
      defaultCity !== undefined && !mainCityNamed(defaultCity),
      "DEFAULT_CITY is not a bundled city, so it was not checked.",
      "Try a search without a city.",
    ],
  ];
  const found = warnings
    .filter(([applies]) => applies)
    .map(([, detail, remedy]): Check => ({ name: "settings", status: "warning", detail, remedy }));
  const detail = signIn
    ? "Sign-in is on."
    : "Sign-in is off; set DINERS and ENCRYPTION_KEY to book and watch.";
  return found.length > 0 ? found : [{ name: "settings", status: "ok", detail }];
}

export async function runDoctor(env: Env): Promise<DoctorReport> {
  const config = configOf(env);
  const diagnosis = await gatewayOf(env).diagnose();
  const checks = [
    ...settingChecks(env, config),
    ...diagnosis.findings.map((finding) => checkOf(finding, diagnosis)),
  ];
  const ok = checks.every(
    ({ name, status }) =>
      status === "ok" ||
      status === "warning" ||
      (name === "key extraction" && status === "skipped"),
  );
  return { ok, sandbox: config.sandbox, requests: diagnosis.requests, checks };
}
