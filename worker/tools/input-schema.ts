/** A tool's arguments as `tools/list` shows them. Every word costs a model's attention. */
import * as z from "zod";
import { MAX_NAME_LENGTH } from "./arguments.ts";
import type { Tool } from "./tool.ts";

/** This only describes: `parseArguments` decides what is taken, from the tool's own schema. */
export function buildInputSchema(tool: Tool): { type: "object" } & Record<string, unknown> {
  const { $schema: _, ...body } = z.toJSONSchema(tool.input, {
    io: "input",
    override({ jsonSchema }) {
      // No real name or id comes near this limit, and the error for one that does states it.
      if (jsonSchema.maxLength === MAX_NAME_LENGTH) delete jsonSchema.maxLength;
      // A model is not meant to call such a tool, so it needs no guidance on the arguments.
      if (tool.widget === "calls_alone") delete jsonSchema.description;
      // An object is open without this keyword too, and with it the OpenAI Agents SDK refuses to
      // make the schema strict.
      if (jsonSchema.additionalProperties) delete jsonSchema.additionalProperties;
    },
  });
  return { ...body, type: "object" };
}
