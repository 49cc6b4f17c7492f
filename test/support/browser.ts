/** Our pages as a browser without JavaScript uses them: cookies, and forms with their hidden fields. */
import { fetchWorker, ORIGIN } from "./world.ts";

export const DEMO = { email: "demo@example.com", password: "sandbox-password" };
export const SECOND = { ...DEMO, email: "second@example.com" };
export const NO_CARD = { ...DEMO, email: "nocard@example.com" };

const unescaped = (text: string) => text.replaceAll("&amp;", "&");

export class Browser {
  readonly cookies = new Map<string, string>();
  readonly address = crypto.randomUUID();
  page = { status: 0, html: "", headers: new Headers(), location: undefined as URL | undefined };

  async open(url: string | URL, init: RequestInit = {}) {
    const Cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const headers = {
      Cookie,
      "CF-Connecting-IP": this.address,
      ...Object.fromEntries(new Headers(init.headers)),
    };
    const response = await fetchWorker(url, { ...init, headers });
    for (const line of response.headers.getSetCookie())
      this.cookies.set(...line.split(";")[0].split("="));
    const to = response.headers.get("Location");
    if (to?.startsWith("/")) return this.open(to);
    this.page = {
      status: response.status,
      html: await response.text(),
      headers: response.headers,
      location: to ? new URL(to) : undefined,
    };
    return this.page;
  }

  submit(step: string, fields: object = {}, headers: object = { Origin: ORIGIN }) {
    const form = this.page.html
      .match(/<form.*?<\/form>/gs)
      .find((html) => html.includes(`name="step" value="${step}"`));
    const hidden = [...form.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(
      ([, name, value]) => [name, unescaped(value)],
    );
    const body = new URLSearchParams({ ...Object.fromEntries(hidden), ...fields });
    return this.open(unescaped(/action="([^"]*)"/.exec(form)[1]), {
      method: "POST",
      body,
      headers,
    });
  }
}

export async function openAccount(account = DEMO) {
  const browser = new Browser();
  await browser.open("/account");
  await browser.submit("password", account);
  return browser;
}
