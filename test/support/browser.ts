import { FormBrowser } from "./form-browser.ts";
import { fetchWorker, ORIGIN } from "./world.ts";

export const DEMO = { email: "demo@example.com", password: "sandbox-password" };
export const SECOND = { ...DEMO, email: "second@example.com" };
export const NO_CARD = { ...DEMO, email: "nocard@example.com" };

export class Browser extends FormBrowser {
  constructor() {
    super(fetchWorker, ORIGIN);
  }
}

export async function openAccount(account = DEMO) {
  const browser = new Browser();
  await browser.open("/account");
  await browser.submit("password", account);
  return browser;
}
