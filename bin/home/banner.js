/** What the home server prints once it is ready. */
import { formatFolderCommand } from "./folder.js";

/**
 * @param {{ url: string, localUrl: string, playgroundUrl: string, publicUrl?: string }} addresses
 * @param {import("./settings.js").Settings} settings
 * @param {string} folder
 */
export function formatBanner({ url, localUrl, playgroundUrl, publicUrl }, settings, folder) {
  const endpoints = publicUrl
    ? [
        `MCP endpoint  ${publicUrl}/mcp`,
        `Tunnel to     ${url}, so that the endpoint leads to ${url}/mcp`,
        `Local only    ${localUrl}, with /mcp, /account and /admin`,
      ]
    : [`MCP endpoint  ${url}/mcp`];
  const lines = [
    `Playground    ${playgroundUrl}`,
    ...endpoints,
    `Diners        ${settings.DINERS || "None, so no booking or watches. Add --diners you@example.com"}`,
    `Check it      ${formatFolderCommand("doctor", folder)} ${localUrl}`,
  ];
  const warning =
    publicUrl && !settings.REQUIRE_SIGN_IN?.trim()
      ? "Anyone who finds PUBLIC_URL can search Resy from your connection. To stop that, put REQUIRE_SIGN_IN=true in .dev.vars.\n\n"
      : "";
  return `
Tableside is running against ${settings.RESY_API_URL || "the real Resy"}.

${lines.map((line) => `  ${line}`).join("\n")}

${warning}Ctrl+C stops it.`;
}
