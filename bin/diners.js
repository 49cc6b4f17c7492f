/** Who may sign in: checks a list as the Worker will, since a bad DINERS makes it refuse every request. */
import { UsageError } from "./toolchain.js";

/**
 * Follows worker/support/identities.ts, which plain Node cannot import. A test compares the two.
 * @type {(entry: string) => Promise<boolean>}
 */
async function isDiner(entry) {
  if (entry === "*" || /^[^\s@,;<>]+@[^\s@,;<>]+$/.test(entry)) return true;
  // Imported late, because this file is loaded before the packages are installed.
  const { parsePhoneNumberFromString } = await import("libphonenumber-js/min");
  const phone = parsePhoneNumberFromString(entry, { defaultCountry: "US", extract: false });
  return phone?.isPossible() ?? false;
}

/**
 * Returns the value for DINERS, or throws a UsageError that names the entries at fault.
 * @type {(text: string) => Promise<string>}
 */
export async function parseDiners(text) {
  const entries = text
    .split(/[,;\n]/)
    .map((entry) => entry.trim())
    .filter(Boolean);
  const verdicts = await Promise.all(entries.map(isDiner));
  const invalid = entries.filter((_, index) => !verdicts[index]);
  if (entries.length > 0 && invalid.length === 0) return entries.join(",");
  const problem =
    entries.length === 0
      ? "The list of diners is empty."
      : `Not an email address or a phone number: ${invalid.map((entry) => JSON.stringify(entry)).join(", ")}.`;
  throw new UsageError(
    `${problem} List those of the diners' Resy accounts with commas between them, such as "ana@example.com, +1 212 555 0191".`,
  );
}
