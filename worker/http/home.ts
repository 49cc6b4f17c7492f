import { html } from "hono/html";
import type { Config } from "../config.ts";

/** How to connect, for whoever opens the server's address in a browser. */
export function homePage(config: Config, publicUrl: string): ReturnType<typeof html> {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Tableside</title>
<style>
  body { font: 1rem/1.6 system-ui, sans-serif; max-width: 38rem; margin: 3rem auto; padding: 0 1rem }
  code { overflow-wrap: anywhere }
</style>
<main>
  <h1>Tableside</h1>
  <p>Find Resy tables from ChatGPT or Claude. This is an unofficial client for a diner's own use.</p>
  ${config.sandbox && html`<p><strong>Sandbox:</strong> the restaurants here are invented.</p>`}
  <p>Add this address to your chat as a custom connector (a remote MCP server):</p>
  <p><code>${publicUrl}/mcp</code></p>
  <p>Then ask for a table: a restaurant, a city, a day and how many people.</p>
</main>
</html>`;
}
