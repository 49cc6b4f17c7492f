/** Reads an uploaded JSON document: Menu Protocol, or schema.org and its nested shorthand. */
import { getErrorMessage } from "../../../support/log.ts";
import type { VenueAddress } from "../addresses.ts";
import { readMenu } from "../structured/read-menu.ts";
import { findRepeatedKey, respellKeys } from "./json-keys.ts";
import { limitClaims, readMark } from "./protocol/claims.ts";
import { findProtocolParts } from "./protocol/parts.ts";
import { readProtocol } from "./protocol/read-protocol.ts";
import { rejectFile, type UploadReading } from "./reading.ts";
import { TooComplexError, TrackedGraph } from "./unread-fields.ts";

function readNested(document: unknown, graph: TrackedGraph, venue: VenueAddress): UploadReading {
  const { content, problems } = readMenu([document], venue, graph);
  // This shape has no defaults, so its claims stand unless the document itself disowns them.
  const mark = readMark(graph, { value: document, path: "$" });
  return {
    format: "json",
    content:
      mark === "scraped" ? limitClaims({ ...content, approval: { mark } }, [], problems) : content,
    problems,
  };
}

async function readDocument(
  document: unknown,
  venue: VenueAddress,
  keys: string[],
): Promise<UploadReading> {
  const graph = new TrackedGraph([document]);
  const parts = findProtocolParts(document);
  try {
    const reading = parts
      ? await readProtocol(parts, graph, venue, keys)
      : readNested(document, graph, venue);
    // After an error, fields go unread only because their dish was given up.
    if (reading.problems.some(({ isWarning }) => !isWarning)) return reading;
    return { ...reading, problems: [...reading.problems, ...graph.listUnread(document)] };
  } catch (error) {
    if (!(error instanceof TooComplexError)) throw error;
    return rejectFile("The document has too many parts to read. Leave out what is not the menu.");
  }
}

export async function readJson(
  text: string,
  venue: VenueAddress,
  keys: string[],
): Promise<UploadReading> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    return rejectFile(`The body is not valid JSON: ${getErrorMessage(error)}`);
  }
  const keyProblems = findRepeatedKey(text);
  const reading = await readDocument(respellKeys(parsed, keyProblems), venue, keys);
  return { ...reading, problems: [...keyProblems, ...reading.problems] };
}
