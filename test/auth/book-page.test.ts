/** The page behind an alert's link. */
import { describe, expect, it } from "vitest";
import { bookCalls, refuseOnce } from "../diner/booking/support.ts";
import { KEEP, setRooms } from "../diner/watches/alerts-support.ts";
import { openDays, receiver, useReceiver, watchingDiner } from "../diner/watches/support.ts";
import { readBookPath } from "../support/book-link.ts";
import { Browser, DEMO, NO_CARD, openAccount, SECOND } from "../support/browser.ts";
import { useDefaultBudget } from "../support/budget.ts";
import { crashDiner, letTimePass, standing } from "../support/diner.ts";
import { configure, FRIDAY, ORIGIN, passSeconds, RESY, useWorld, world } from "../support/world.ts";
import { alertedDiner, openRoom, readText } from "./book-page-support.ts";

useWorld();
useReceiver();

const BOOKED = "Your table is booked";

function listTableLinks({ html }) {
  return [...html.matchAll(/<li><a href="([^"]*)"/g)].map(([, href]) =>
    href.replaceAll("&amp;", "&"),
  );
}

/** Presses the button on a page that the browser has since left. */
function pressOn(browser, page) {
  browser.page = page;
  return browser.submit("book");
}

function expectRefusal(page, words: RegExp) {
  expect(readText(page)).toMatch(words);
  expect(readText(page)).not.toMatch(/has gone|the diner|\w_\w/);
  expect(page.html).toContain(`href="${RESY}/cities/`);
  expect(page.html).not.toContain('value="book"');
  expect(standing()).toEqual([]);
}

describe("the link alone", () => {
  it.each(["GET", "HEAD"])("gives a stranger's %s the same as an invented one", async (method) => {
    const { path } = await alertedDiner();
    const open = async (address) => {
      const { status, html, headers } = await new Browser().open(address, { method });
      const page = html.replaceAll(address, "").replace(/(nonce=|"csrf" value=)"[^"]*"/g, "");
      return { status, page, headers: [...headers.keys()] };
    };
    const real = await open(path);
    expect(real).toEqual(await open("/book/invented"));
    expect(real.page).not.toMatch(/Juniper|demo@/);
    expect(world.takeRequests()).toEqual([]);
  });

  it("leads through sign-in back to the same table, and to no other site", async () => {
    const { path, slots } = await alertedDiner();
    const browser = new Browser();
    await browser.open(`${path}?table=1&next=https://elsewhere.example`);
    const wrong = await browser.submit("password", { ...DEMO, password: "wrong" });
    expect(readText(wrong)).toContain("did not accept");
    expect((await browser.submit("password", DEMO)).location).toBeUndefined();
    expect(standing()).toEqual([]);
    await browser.submit("book");
    expect(slots[1].start_iso).toContain(standing()[0].table.start.toString());
  });

  it("tells another diner nothing, and books nothing for them", async () => {
    const { path, browser } = await alertedDiner();
    const [, quote] = /name="quote" value="([^"]*)"/.exec((await browser.open(path)).html);
    const other = await openAccount(SECOND);
    world.takeRequests();
    const invented = readText(await other.open("/book/invented"));
    const page = await other.open(`${path}?quote=${quote}`);
    expect([page.status, readText(page)]).toEqual([404, invented]);
    expect((await other.submit("password", { step: "book", quote })).status).toBe(404);
    expect(world.takeRequests()).toEqual([]);
  });

  it.each([
    [{ method: "HEAD" }, 200],
    [{ headers: { "Sec-Purpose": "prefetch;prerender" } }, 503],
    [{ headers: { Purpose: "prefetch" } }, 503],
    [{ headers: { "X-Purpose": "preview" } }, 503],
    [{ headers: { "X-Moz": "prefetch" } }, 503],
  ])("asks Resy nothing for the diner's own %j", async (init, status) => {
    const { path, browser } = await alertedDiner();
    expect((await browser.open(path, init)).status).toBe(status);
    expect(world.takeRequests()).toEqual([]);
  });

  it("is not cached, indexed, framed or passed on as a referrer", async () => {
    const { path, browser } = await alertedDiner();
    for (const visitor of [browser, new Browser()]) {
      expect(Object.fromEntries((await visitor.open(path)).headers)).toMatchObject({
        "cache-control": "no-store",
        "x-robots-tag": "noindex, nofollow",
        "referrer-policy": "same-origin",
        "content-security-policy": expect.stringMatching(
          /^default-src 'none'.*form-action 'self';/,
        ),
      });
    }
  });

  it("counts towards the caller limit, and is off without sign-in", async () => {
    configure({ CALLER_LIMIT: { limit: async () => ({ success: false }) } });
    const page = await new Browser().open("/book/any");
    expect([page.status, page.headers.get("Retry-After")]).toEqual([429, "60"]);
    expect(page.html).toContain('href="/book/any">Try again');
    configure({ DINERS: "", CALLER_LIMIT: { limit: async () => ({ success: true }) } });
    expect((await new Browser().open("/book/any")).status).toBe(404);
  });
});

describe("booking", () => {
  it("takes two taps at the default request budget", async () => {
    const { path, browser, slots } = await alertedDiner();
    await useDefaultBudget();
    expect(readText(await browser.open(path))).toMatch(
      /This table is open Juniper & Ash Fri, Mar 7 at .* Book this table/,
    );
    expect(listTableLinks(browser.page)).toHaveLength(slots.length - 1);
    expect(world.takeRequests()).toHaveLength(4);
    const text = readText(await browser.submit("book"));
    expect(text).toContain(BOOKED);
    expect(text).not.toContain("could not be asked");
    expect(world.takeRequests()).toHaveLength(5);
    expect(slots[0].start_iso).toContain(standing()[0].table.start.toString());
  });

  it("shows the whole terms as text, and names each cost on the button", async () => {
    const room = {
      deposit: 20,
      cancellationFee: 35,
      isFeePerGuest: true,
      acknowledgement: "Two hours <b>only</b>.",
    };
    const rest = {
      name: "<i>Juniper</i>",
      needToKnow: "No <u>hats</u>. No-shows are charged $90 per guest.",
    };
    const { path, browser, book } = await alertedDiner({
      room,
      rest,
      watch: { earliest: "18:00", latest: "20:00" },
    });
    await book();
    const page = await browser.open(path);
    expect(page.html).not.toMatch(/<[biu]>/);
    for (const words of [
      "Due now 40 USD",
      "Cancellation fee 180 USD 90 USD a guest, plus any tax",
      "which Resy's figures do not show",
      "Cancellation policy",
      "No &lt;u&gt;hats",
      "By booking you agree Two hours",
      "Card Ending in 4242",
      "clashes with your table at The Copper Ladle",
      "Book and pay 40 USD Cancelling can cost 180 USD. Other charges may apply",
    ])
      expect(readText(page)).toContain(words);
    expect(readText(await browser.submit("book"))).toMatch(/is booked.*Charged 40 USD/);
    expect(standing()[1].charged).toBe(40);
  });

  it("shows one confirmation for a double press, a later press, a reload and the link again", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    const quote = await browser.open(path + listTableLinks(browser.page)[0]);
    const pages = await Promise.all([browser.submit("book"), browser.submit("book")]);
    pages.push(
      await pressOn(browser, quote),
      await browser.open(path),
      await browser.open(`${path}?table=1`),
    );
    expect(readText(pages[0])).toContain(BOOKED);
    expect(new Set(pages.map(readText)).size).toBe(1);
    expect(bookCalls()).toBe(1);
    expect(readText(await browser.open(`${path}?table=0`))).toMatch(/is open.*clashes/);
  });

  it("asks again if the terms get worse, however often the old button is pressed", async () => {
    const { path, browser } = await alertedDiner();
    const old = await browser.open(path);
    openRoom({ deposit: 50 });
    for (let presses = 0; presses < 2; presses += 1)
      expect(readText(await pressOn(browser, old))).toMatch(
        /terms have changed.*Book and pay 100 USD/,
      );
    expect(standing()).toEqual([]);
    expect(readText(await browser.submit("book"))).toContain(BOOKED);
  });

  it("asks again on a page that is over ten minutes old", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    passSeconds(601);
    expect(readText(await browser.submit("book"))).toContain("out of date");
    expect(standing()).toEqual([]);
    expect(readText(await browser.submit("book"))).toContain(BOOKED);
  });

  it.each([
    [{ csrf: "wrong" }, ORIGIN],
    [{}, "https://elsewhere.example"],
  ])("refuses a post with %j from %s", async (fields, Origin) => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    world.takeRequests();
    expect((await browser.submit("book", fields, { Origin })).status).toBe(403);
    expect(world.takeRequests()).toEqual([]);
  });

  it("books nothing once the browser is signed out", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    browser.cookies.delete("tableside_session");
    expect(readText(await browser.submit("book"))).toContain("that press did nothing");
    expect(standing()).toEqual([]);
  });

  it("neither shows nor books a quote that was made in the chat", async () => {
    const { path, browser, prepare } = await alertedDiner();
    const { quote_id: quote } = await prepare();
    expect(readText(await browser.open(`${path}?quote=${quote}`))).not.toContain("Copper");
    expect(readText(await browser.submit("book", { quote }))).toContain("Nothing was booked");
    expect(standing()).toEqual([]);
  });

  it("says when the diner already has the table", async () => {
    const { path, browser, book, slots } = await alertedDiner();
    await book({ restaurant_id: 104, time: slots[0].start_iso.slice(11, 16) });
    expect(readText(await browser.open(path))).toContain("You already have this table");
  });

  it("stops at a clash that the page did not show", async () => {
    const { path, browser, book } = await alertedDiner({
      watch: { earliest: "18:00", latest: "20:00" },
    });
    await browser.open(path);
    await book();
    expect(readText(await browser.submit("book"))).toMatch(/Nothing was booked.*Copper Ladle/);
    expect(standing()).toHaveLength(1);
  });

  it("says when a booking is in doubt, offers no button, and tells how it ended", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    world.resy.set({
      listLagMs: 60_000,
      faults: [{ match: ["/3/book"], reply: 500, after: true }],
    });
    for (const page of [await browser.submit("book"), await browser.open(path)]) {
      expect(readText(page)).toMatch(/Not sure yet.*Do not book it again/);
      expect(page.html).not.toContain('value="book"');
    }
    await letTimePass(120);
    expect(readText(await browser.open(path))).toContain(BOOKED);
    expect(bookCalls()).toBe(1);
  });

  it("finds the booking after a crash during the press", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    let [isAsked, hasCrashed] = [false, false];
    world.intercept = async (request) => {
      if (!request.url.endsWith("/3/book")) return undefined;
      const response = await world.resy.app.fetch(request);
      isAsked = true;
      // oxlint-disable-next-line no-unmodified-loop-condition
      while (!hasCrashed) await scheduler.wait(5);
      return response;
    };
    const pressed = browser.submit("book");
    await expect.poll(() => isAsked, { timeout: 10_000 }).toBe(true);
    await crashDiner();
    hasCrashed = true;
    expect(readText(await pressed)).toContain(BOOKED);
  });

  it("says that a booking was cancelled, and then offers the table again", async () => {
    const { path, browser, call } = await alertedDiner();
    const quote = await browser.open(path);
    await browser.submit("book");
    await call("cancel_reservation", { reservation_id: String(standing()[0].id) });
    expect(readText(await pressOn(browser, quote))).toContain("was cancelled");
    expect(readText(await browser.open(path))).toContain("This table is open");
  });

  it("gives the party's total for a fee that may be per guest", async () => {
    const room = { cancellationFee: 30, policy: "Late cancellations cost $30." };
    const { path, browser } = await alertedDiner({ room });
    expect(readText(await browser.open(path))).toMatch(/Up to 60 USD.*Cancelling can cost 60 USD/);
  });

  it("books a table after midnight, once its day of service is yesterday", async () => {
    world.resy.set({ restaurants: { 109: { openDays: [] } } });
    const watch = { restaurant_id: 109, earliest: "01:00", latest: "02:00" };
    const { path, browser } = await alertedDiner({ watch, rest: { openDays: [-1, 2] } });
    passSeconds((Date.parse("2036-03-08T01:10-05:00") - Date.now()) / 1000);
    await browser.open(path);
    expect(readText(await browser.submit("password", DEMO))).toMatch(/is open.*Sat, Mar 8 at 1:30/);
    expect(readText(await browser.submit("book"))).toContain(BOOKED);
  });

  it("ignores a choice of table that cannot be read", async () => {
    const { path, browser } = await alertedDiner();
    const best = readText(await browser.open(path));
    for (const query of ["table=99", "table=-1", "table=0&slot=x&time=99:99"])
      expect(readText(await browser.open(`${path}?${query}`))).toBe(best);
  });
});

describe("an alert from a watch that goes on", () => {
  it("opens on the table nearest the wanted time, and names the watch that it ends", async () => {
    const { path, browser } = await alertedDiner({ watch: { ...KEEP, time: "22:00" } });
    expect(readText(await browser.open(path))).toMatch(/is open Juniper & Ash Fri, Mar 7 at 10:00/);
    expect(readText(await browser.submit("book"))).toMatch(
      /ended your watch on Juniper & Ash for 2 guests, Fri, Mar 7, from 9:00/,
    );
  });

  it("says so when the table has gone", async () => {
    const { path, browser } = await alertedDiner({ watch: KEEP });
    openDays([]);
    expect(readText(await browser.open(path))).toMatch(/has gone.*Your watch goes on/);
  });

  it("links to each restaurant and party size, by a number that later alerts leave alone", async () => {
    setRooms({ 102: [] });
    const { watch, browser } = await watchingDiner();
    await watch({ ...KEEP, earliest: "22:00", restaurant_ids: [102], party_sizes: [4] });
    // While one alert waits, all that opens is gathered into the next.
    receiver.status = 503;
    setRooms({ 102: [], 104: ["Bar"] });
    await letTimePass(240);
    setRooms({ 102: ["Patio"], 104: ["Bar", "Patio"] });
    await letTimePass(240);
    receiver.status = 200;
    await letTimePass(600);
    const path = readBookPath(receiver.requests.at(-1).body);
    const links = listTableLinks(await browser.open(path));
    expect(readText(browser.page)).toMatch(
      /this alert.* 4 guests.* Misi · Patio.* Misi · 4 guests/,
    );
    setRooms({ 102: ["Patio", "Nook"], 104: [] });
    await letTimePass(240);
    await browser.open(path + links.at(-1));
    expect(readText(await browser.submit("book"))).toMatch(/is booked.*Misi.*4 guests · Patio/);
  });
});

describe("a table that cannot be booked", () => {
  it("has gone: shows what is open, which can be booked, and the state of the watch", async () => {
    const { path, browser } = await alertedDiner();
    openRoom({ label: "Bar" });
    const text = readText(await browser.open(path));
    expect(text).toMatch(/That table has gone.*Your watch has ended.*Open now.*Bar/);
    expect(text).not.toContain("Also in this alert");
    await browser.open(path + listTableLinks(browser.page)[1]);
    expect(readText(await browser.submit("book"))).toMatch(/is booked.*Bar/);
  });

  it("has gone with every other", async () => {
    const { path, browser } = await alertedDiner();
    openDays([]);
    expect(readText(await browser.open(path))).toMatch(/has gone.*no other table/);
  });

  it("is refused at the press", async () => {
    const { path, browser } = await alertedDiner();
    await browser.open(path);
    refuseOnce("/3/book", 404);
    expectRefusal(
      await browser.submit("book"),
      /would not give this table.*Nothing was booked.*Open now/,
    );
  });

  it("is in the past, which needs no request", async () => {
    const { path, browser } = await alertedDiner();
    passSeconds((Date.parse(`${FRIDAY}T23:00-05:00`) - Date.now()) / 1000);
    await browser.open(path);
    await browser.submit("password", DEMO);
    world.takeRequests();
    expect(readText(await browser.open(path))).toContain("out of date");
    expect(world.takeRequests()).toEqual([]);
  });

  it("needs a card that the account lacks", async () => {
    const { path, browser } = await alertedDiner({
      account: NO_CARD,
      id: "9003",
      room: { deposit: 20 },
    });
    expectRefusal(await browser.open(path), /needs a card/);
  });

  it("is behind a CAPTCHA", async () => {
    world.resy.set({ restaurants: { 120: { openDays: [] } } });
    const { path, browser } = await alertedDiner({ watch: { restaurant_id: 120 } });
    expectRefusal(await browser.open(path), /Finish on Resy.*CAPTCHA/);
  });

  it.each(["/2/user", "/4/find", "/3/details"])(
    "is not called gone when Resy blocks %s",
    async (match) => {
      const { path, browser } = await alertedDiner();
      world.resy.set({ faults: [{ match: [match], reply: "block_page" }] });
      expectRefusal(await browser.open(path), /may still be open/);
    },
  );

  it("waits for a lapsed Resy sign-in, which can be renewed on the page", async () => {
    const { path, browser } = await alertedDiner();
    world.resy.set({
      faults: [
        { match: ["/2/user"], reply: 419 },
        { match: ["refresh"], reply: 401 },
      ],
    });
    expectRefusal(await browser.open(path), /sign-in has lapsed/);
    world.resy.set({ faults: [] });
    expect(readText(await browser.submit("password", DEMO))).toContain("This table is open");
  });
});
