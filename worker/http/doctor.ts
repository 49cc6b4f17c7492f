/** Checks the settings and this Worker's access to Resy, and suggests remedies. It never books. */
import { type Config, getConfig } from "../config.ts";
import { findMainCity } from "../restaurants/cities.ts";
import type { ResyStatus } from "../resy/gateway/dispatcher.ts";
import { getGateway } from "../resy/gateway/gateway.ts";
import { plural } from "../support/text.ts";
import { type Check, explainFinding } from "./remedies.ts";

export interface DoctorReport extends ResyStatus {
  ok: boolean;
  sandbox: boolean;
  requests: number;
  checks: Check[];
}

function checkSettings(env: Env, config: Config): Check[] {
  const isSet = (name: string): boolean => Boolean(Reflect.get(env, name));
  const { signIn, feed, defaultCity } = config;
  const warnings: [boolean, string, string][] = [
    [
      !signIn && isSet("DINERS"),
      "DINERS is set without ENCRYPTION_KEY, so sign-in is off.",
      "On Cloudflare, deploy again, which generates it. On your own computer, start with `tableside live`, which does too.",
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
      defaultCity !== undefined && !findMainCity(defaultCity),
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

/**
 * Resy blocks by request count, so the doctor's few requests may succeed between two blocks. The
 * last week's pauses reveal those blocks.
 */
function checkHistory({ last_week: { pauses, hours } }: ResyStatus): Check[] {
  const latest = hours.findLast((hour) => hour.pauses > 0);
  if (!latest) return [];
  return [
    {
      name: "last week",
      status: "warning",
      detail: `Resy's refusals led to ${plural(pauses, "pause")}, most recently in the hour from ${latest.hour}.`,
      remedy:
        "If pauses follow the busiest hours, lower RESY_REQUESTS_PER_MINUTE or keep fewer watches. If they follow few requests, run `tableside live` on your own connection.",
    },
  ];
}

export async function runDoctor(env: Env): Promise<DoctorReport> {
  const config = getConfig(env);
  // Read the history first, so that it does not include the doctor's own requests.
  const history = await getGateway(env).status();
  const diagnosis = await getGateway(env).diagnose();
  const checks = [
    ...checkSettings(env, config),
    ...diagnosis.findings.map((finding) => explainFinding(finding, diagnosis)),
    ...checkHistory(history),
  ];
  const ok = checks.every(
    ({ name, status }) =>
      status === "ok" ||
      status === "warning" ||
      (["key extraction", "list"].includes(name) && status === "skipped"),
  );
  return { ok, sandbox: config.sandbox, requests: diagnosis.requests, checks, ...history };
}
