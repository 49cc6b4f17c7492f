import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startPlayground } from "../../../bin/playground.js";
import { useServers } from "../support.ts";
import { launchBrowser, openPlayground } from "./browser.ts";

export const BRIDGES = ["MCP Apps", "window.openai"];

/** Servers and a browser for a file. Returns a function that opens the playground for one test. */
export function usePlayground() {
  const servers = useServers();
  let browser;
  let playground;
  beforeAll(async () => {
    [browser, playground] = await Promise.all([
      launchBrowser(),
      startPlayground(servers.url, true),
    ]);
  });
  afterAll(async () => {
    playground?.stop();
    await browser?.close();
  });
  return async (options = {}) => {
    const ui = await openPlayground(browser, playground.url, options);
    onTestFinished(() => ui.page.context().close());
    return { ...ui, servers };
  };
}

export function textOf(ui): Promise<string> {
  return ui.card
    .locator("main")
    .innerText()
    .then((text) => text.replace(/\s+/g, " "));
}
