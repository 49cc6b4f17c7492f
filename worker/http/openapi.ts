/** OpenAPI 3.1 for the REST tools and the menu check, from their zod schemas. */
import * as z from "zod";
import { type Config, VERSION } from "../config.ts";
import { menuReport } from "../contract/menu.ts";
import { outcome } from "../contract/outcome.ts";
import { INSTRUCTIONS } from "../mcp/server.ts";
import { SCOPE } from "../tools/context.ts";
import { REST_TOOLS } from "../tools/index.ts";
import { type Tool, toJsonSchema } from "../tools/tool.ts";
import { ERROR_STATUSES } from "./respond.ts";

function describeResponse(description: string, schema: string): object {
  return {
    description,
    content: { "application/json": { schema: { $ref: `#/components/schemas/${schema}` } } },
  };
}

function describeOperation({ name, title, description, input }: Tool): object {
  const { properties = {}, required = [] } = z.toJSONSchema(input, { io: "input" });
  const errors = Object.entries(ERROR_STATUSES).map(([reason, status]): [number, object] => [
    status,
    describeResponse(reason, "error"),
  ]);
  return {
    operationId: name,
    summary: title,
    description,
    "x-openai-isConsequential": false,
    parameters: Object.entries(properties).map(([field, schema]) => ({
      name: field,
      in: "query",
      required: required.includes(field),
      description: typeof schema === "object" ? schema.description : undefined,
      schema,
    })),
    responses: {
      200: describeResponse("The answer; see success and reason", name),
      ...Object.fromEntries(errors),
    },
  };
}

const VALIDATE_MENU = {
  operationId: "validate_menu",
  summary: "Check a menu",
  description:
    "Checks a menu in Menu Protocol, schema.org or CSV, and scores how complete it is. Nothing is stored.",
  "x-openai-isConsequential": false,
  requestBody: {
    required: true,
    content: {
      "application/json": {
        schema: { type: "object", properties: {}, additionalProperties: true },
      },
      "text/csv": { schema: { type: "string" } },
    },
  },
  responses: {
    200: describeResponse("The menu is valid", "menu_report"),
    400: describeResponse("The menu has errors", "menu_report"),
  },
};

export function buildOpenApiDocument({ requireSignIn }: Config, origin: string): object {
  const flows = {
    authorizationCode: {
      authorizationUrl: `${origin}/authorize`,
      tokenUrl: `${origin}/token`,
      scopes: { [SCOPE]: "Use this server" },
    },
  };
  return {
    openapi: "3.1.0",
    info: { title: "Tableside", version: VERSION, description: INSTRUCTIONS },
    servers: [{ url: origin }],
    security: requireSignIn ? [{ oauth: [SCOPE] }] : undefined,
    paths: {
      ...Object.fromEntries(
        REST_TOOLS.map((tool) => [`/v1/${tool.name}`, { get: describeOperation(tool) }]),
      ),
      "/v1/menus/validate": { post: VALIDATE_MENU },
    },
    components: {
      schemas: {
        error: toJsonSchema(outcome),
        menu_report: toJsonSchema(menuReport),
        ...Object.fromEntries(REST_TOOLS.map((tool) => [tool.name, toJsonSchema(tool.output)])),
      },
      securitySchemes: requireSignIn ? { oauth: { type: "oauth2", flows } } : undefined,
    },
  };
}
