import type { Outcome } from "../contract/outcome.ts";
import { type Failure, ResyError } from "../resy/errors.ts";
import { plural } from "../support/text.ts";

/** The caller can fix this. The text names the cause and the fix. */
export class InvalidRequest extends Error {
  readonly field: string;

  constructor(field: string, causeAndFix: string) {
    super(`${field}: ${causeAndFix}`);
    this.field = field;
  }
}

function nextStep({ kind, retryAfterSeconds: seconds }: Failure): string {
  if (seconds === undefined) {
    return kind === "shape_changed" || kind === "api_key" || kind === "refused"
      ? "Use Resy's own site for now."
      : "Try again shortly, or use Resy's own site.";
  }
  const wait =
    seconds < 120 ? plural(seconds, "second") : plural(Math.ceil(seconds / 60), "minute");
  return `Try again in ${wait}, or use Resy's own site.`;
}

/** `what` completes "Could not check". */
export function couldNotCheck(failure: Failure, what = "Resy"): Outcome {
  return {
    success: false,
    reason: failure.kind === "rate_limited" ? "rate_limited" : "upstream_unavailable",
    message: `Could not check ${what}. ${failure.message} ${nextStep(failure)}`,
    retry_after_seconds: failure.retryAfterSeconds,
  };
}

/** The result for an expected error. Anything else is a bug, and is thrown on. */
export function outcomeOfError(error: unknown, what?: string): Outcome {
  if (error instanceof ResyError) return couldNotCheck(error.failure, what);
  if (!(error instanceof InvalidRequest)) throw error;
  return { success: false, reason: "invalid_request", field: error.field, message: error.message };
}
