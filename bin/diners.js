/** Asks who may sign in, and checks the list first, since a bad DINERS makes the Worker refuse everything. */
import { createInterface } from "node:readline";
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

const QUESTION = `
Who may sign in to book and watch tables? Give the email address or phone number
of each diner's Resy account, with commas between them.
With no answer, the server only looks up tables.
`;

/**
 * Asks until the answer is a valid list, or is empty, which gives undefined.
 * @param {{ input: NodeJS.ReadableStream, output: NodeJS.WritableStream }} terminal
 * @returns {Promise<string | undefined>}
 */
export async function askForDiners({ input, output }) {
  const lines = createInterface({ input, output, prompt: "Diners: " });
  let isOpen = true;
  lines.once("close", () => (isOpen = false));
  try {
    output.write(QUESTION);
    lines.prompt();
    for await (const line of lines) {
      if (!line.trim()) return undefined;
      try {
        return await parseDiners(line);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        output.write(`${error.message}\n`);
        if (isOpen) lines.prompt();
      }
    }
  } finally {
    lines.close();
  }
  // Ctrl-C and Ctrl-D end the lines.
  throw new UsageError("\nStopped without an answer. Run the command again to go on.");
}
