/** Checks an uploaded menu, and reports what is wrong with it and how complete it is. */
import type { MenuReport } from "../../../contract/menu.ts";
import { joinParts, plural, truncate } from "../../../support/text.ts";
import type { VenueAddress } from "../addresses.ts";
import type { MenuProblem, UploadedMenu } from "../model.ts";
import { readFile } from "./read-file.ts";
import { scoreMenu } from "./score.ts";

const MAX_LISTED = 100;
/** A menu is stored as one row, which may hold 2 MB. */
const MAX_STORED_BYTES = 1_900_000;

const ANY_RESTAURANT: VenueAddress = { street: null, postalCode: null };

function checkContent({ sections }: UploadedMenu): MenuProblem[] {
  if (sections.length === 0) {
    const message =
      "No dishes that are on sale were found. Send a schema.org Menu or Restaurant, Menu Protocol, or a CSV file with a row for each dish.";
    return [{ path: "$", message }];
  }
  return new TextEncoder().encode(JSON.stringify(sections)).length > MAX_STORED_BYTES
    ? [{ path: "$", message: "The menu is too large to store. Leave out some dishes or choices." }]
    : [];
}

function listProblems(problems: MenuProblem[]): MenuReport["errors"] {
  return problems
    .slice(0, MAX_LISTED)
    .map(({ path, message }) => ({ path: truncate(path, 200), message }));
}

/** Any error stops the whole upload, so that no allergen is dropped in silence. */
export async function checkUpload(
  request: Request,
  keys: string[],
  venue = ANY_RESTAURANT,
): Promise<{ content: UploadedMenu; report: MenuReport }> {
  const reading = await readFile(
    await request.bytes(),
    request.headers.get("Content-Type"),
    venue,
    keys,
  );
  const { format, content, problems, signature } = reading;
  const warnings = problems.filter(({ isWarning }) => isWarning);
  const found = problems.filter(({ isWarning }) => !isWarning);
  const errors = found.length > 0 ? found : checkContent(content);
  const success = errors.length === 0;
  const message = joinParts(" ", [
    success
      ? "The menu is valid."
      : `The menu has ${plural(errors.length, "error")}, and was not stored.`,
    warnings.length > 0 && `Read the ${plural(warnings.length, "warning")}.`,
    Math.max(errors.length, warnings.length) > MAX_LISTED &&
      `Only the first ${MAX_LISTED} are listed.`,
  ]);
  return {
    content,
    report: {
      success,
      message,
      stored: false,
      format,
      signature,
      errors: listProblems(errors),
      warnings: listProblems(warnings),
      ...scoreMenu(reading),
    },
  };
}
