/** Our pages as a browser without JavaScript uses them: cookies, and forms with their hidden fields. */

const unescaped = (text: string) => text.replaceAll("&amp;", "&");

export class FormBrowser {
  readonly cookies = new Map<string, string>();
  readonly address = crypto.randomUUID();
  page = { status: 0, html: "", headers: new Headers(), location: undefined as URL | undefined };

  readonly #fetch: (url: string | URL, init: RequestInit) => Promise<Response>;
  readonly #origin: string;

  constructor(fetch, origin: string) {
    this.#fetch = fetch;
    this.#origin = origin;
  }

  async open(url: string | URL, init: RequestInit = {}) {
    const Cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const headers = {
      Cookie,
      "CF-Connecting-IP": this.address,
      ...Object.fromEntries(new Headers(init.headers)),
    };
    const response = await this.#fetch(new URL(url, this.#origin), {
      ...init,
      headers,
      redirect: "manual",
    });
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

  submit(step: string, fields: object = {}, headers: object = { Origin: this.#origin }) {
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
