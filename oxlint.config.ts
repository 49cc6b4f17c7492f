import { defineConfig, type OxlintOverride } from "oxlint";

/** The folders of worker/, from the top. Each may import only those after it. */
const LAYERS = [
  "http",
  "auth",
  "mcp",
  "tools",
  "diner",
  "catalog",
  "search",
  "availability",
  "restaurants",
  "input",
  "nostr",
  "resy",
  "model",
  "contract",
  "support",
];
const OUTSIDE = ["**/test/**", "**/bin/**", "**/widget/**", "../index.ts", "../../index.ts"];

/** Only the doctor and the operator's routes, in http/, may look behind Resy's client. */
const BEHIND_THE_CLIENT = ["**/resy/api/**", "**/resy/gateway/**", "**/resy/cache.ts"];

function forbid(files: string, group: string[]): OxlintOverride {
  const message = "Imports point down the list in docs/architecture.md.";
  return {
    files: [files],
    rules: { "no-restricted-imports": ["error", { patterns: [{ group, message }] }] },
  };
}

function above(layer: string): string[] {
  const higher = LAYERS.slice(0, LAYERS.indexOf(layer)).map((name) => `**/${name}/**`);
  return [...higher, ...OUTSIDE, ...(["http", "resy"].includes(layer) ? [] : BEHIND_THE_CLIENT)];
}

export default defineConfig({
  plugins: ["typescript", "unicorn", "oxc", "import"],
  categories: { correctness: "error", suspicious: "error" },
  rules: {
    eqeqeq: "error",
    "no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
    "import/no-cycle": ["error", { ignoreTypes: false }],
    "typescript/no-explicit-any": "error",
    "typescript/no-non-null-assertion": "error",
    "typescript/no-misused-promises": "error",
    "typescript/switch-exhaustiveness-check": [
      "error",
      { considerDefaultExhaustiveForUnions: true },
    ],
    // MCP's and Resy's own field names start with one.
    "no-underscore-dangle": "off",
    "unicorn/consistent-function-scoping": "off",
  },
  overrides: [
    ...LAYERS.map((layer) => forbid(`worker/${layer}/**`, above(layer))),
    forbid("worker/context.ts", above("input")),
    forbid("worker/config.ts", above("support")),
    {
      files: ["widget/**"],
      rules: {
        "no-restricted-imports": [
          "error",
          {
            patterns: [
              {
                group: ["**/worker/**", "!**/worker/contract/**"],
                message: "The widget may import worker/contract alone.",
              },
              {
                group: ["**/worker/contract/**"],
                allowTypeImports: true,
                message: "The widget may import types alone.",
              },
            ],
          },
        ],
      },
    },
    {
      files: ["test/**"],
      excludeFiles: ["test/sandbox/**"],
      rules: {
        "typescript/no-unsafe-type-assertion": "off",
        "typescript/no-meaningless-void-operator": "off",
        "typescript/require-array-sort-compare": "off",
        "typescript/restrict-template-expressions": "off",
      },
    },
    forbid("worker/support/**", [...above("support"), "**/config.ts"]),
    {
      files: ["worker/**", "widget/**", "test/sandbox/**"],
      rules: {
        "typescript/explicit-function-return-type": ["error", { allowExpressions: true }],
        "typescript/no-unsafe-argument": "error",
        "typescript/no-unsafe-assignment": "error",
        "typescript/no-unsafe-call": "error",
        "typescript/no-unsafe-member-access": "error",
        "typescript/no-unsafe-return": "error",
      },
    },
  ],
});
