import { describe, expect, it } from "vitest";
import { editReplies, SCENES } from "./scenes.ts";
import { BRIDGES, textOf, usePlayground } from "./support.ts";

const open = usePlayground();

async function openExample(title, options = {}) {
  const ui = await open(options);
  await ui.press(title);
  await ui.settle();
  return ui;
}
const tomorrowOf = (ui) => ui.card.locator(".day").nth(1);

it("keeps a selected time and day readable under the pointer", async () => {
  const ui = await openExample("A restaurant");
  await ui.card.locator(".time").first().click();
  for (const selected of await ui.card.locator(":is(.time, .day)[aria-pressed=true]").all()) {
    const background = () => selected.evaluate((one) => getComputedStyle(one).backgroundColor);
    await ui.page.mouse.move(0, 0);
    const atRest = await background();
    await selected.hover();
    expect(await background()).toBe(atRest);
  }
  expect.assertions(2);
});

describe.each(BRIDGES)("over %s", (bridge) => {
  it("tells the model of a tapped time, and opens Resy through the host", async () => {
    const ui = await openExample("Deposits and fees", { bridge });
    await ui.button(/10:00.PM ?, Chef's Counter, \$95 deposit/).click();
    await expect
      .poll(() => ui.notes("context"))
      .toEqual([expect.stringMatching(/"restaurant_id":"107".*T22:00:00.*"slot_token":"rgs:/)]);
    await ui.button("Book on Resy").click();
    await expect
      .poll(() => ui.notes("link"))
      .toEqual([expect.stringMatching(/omakase-hinoki\?date=.*&seats=2$/)]);
    expect(await ui.notes("message")).toEqual([]);
  });

  it("changes day and party without a turn, drops the selection, and keeps them across a reload", async () => {
    const ui = await openExample("A restaurant", { bridge });
    await ui.card.locator(".time").first().click();
    await ui.card.locator(".day").nth(8).click();
    await ui.button("More guests").click();
    await ui.settle();
    expect((await ui.notes("call")).at(-1)).toMatch(/^refresh_availability .*"party_size":3/);
    expect((await ui.notes("context")).at(-1)).toContain("no table selected");
    const before = await textOf(ui);
    expect(before).not.toContain("Book on Resy");

    await ui.press("Reload card");
    await expect.poll(() => textOf(ui), { timeout: 10_000 }).toBe(before);
  });

  it("keeps filters cleared across a reload", async () => {
    const ui = await openExample("Outside", { bridge });
    await ui.button("Clear filters").click();
    await ui.card.getByRole("heading", { name: "Dining Room" }).waitFor();
    await ui.press("Reload card");
    await ui.settle();
    await ui.card.getByRole("heading", { name: "Dining Room" }).waitFor();
    expect(await textOf(ui)).not.toContain("Clear filters");
  });

  it("opens a Tock time through the host, never selects it, and changes its party", async () => {
    const ui = await openExample("Booked on Tock", { bridge });
    await ui.button(/10:00.PM.*opens Tock/).click();
    await expect
      .poll(() => ui.notes("link"))
      .toEqual([expect.stringMatching(/tock\/kinu.*T22:00&size=2$/)]);
    expect(await ui.notes("context")).toEqual([]);
    expect(await ui.card.locator(".selection").count()).toBe(0);

    await ui.button("More guests").click();
    await ui.settle();
    await ui.button(/10:00.PM.*opens Tock/).click();
    await expect.poll(async () => (await ui.notes("link")).at(-1)).toMatch(/size=3$/);
  });

  it("loads an open day's times with one tap, and selects a table of that day", async () => {
    const ui = await openExample("Open days", { bridge });
    expect(await ui.notes("call")).toEqual([]);
    await ui.card.locator(".day").nth(5).click();
    await ui.settle();
    const [call, ...others] = await ui.notes("call");
    const [, date] = /^refresh_availability .*"date":"([\d-]+)"/.exec(call);
    await ui.card.locator(".time").last().click();
    await expect
      .poll(() => ui.notes("context"))
      .toEqual([expect.stringContaining(`"start_iso":"${date}T`)]);
    expect([others, await ui.notes("message")]).toEqual([[], []]);
  });

  it("answers an ambiguous name with one tap", async () => {
    const ui = await openExample("Which branch?", { bridge });
    await ui.button(/Downtown/).click();
    await ui.card.getByRole("heading", { name: "Pellegrino's - Downtown" }).waitFor();
    expect(await ui.notes("context")).toEqual([expect.stringContaining("112")]);
  });

  it("opens a compared day in fullscreen, and comes back", async () => {
    const ui = await openExample("Compare days", { bridge });
    await ui
      .button(/\d tables?, .*Three Moons/)
      .first()
      .click();
    await ui.card.locator("main.fullscreen .month").waitFor();
    await ui.press("Exit fullscreen");
    await expect.poll(() => textOf(ui)).toMatch(/^3 restaurants/);
  });

  it("hands a dead end to the model", async () => {
    const ui = await openExample("Sold out", { bridge });
    await ui.button("Find similar places").click();
    await expect
      .poll(() => ui.notes("message"))
      .toEqual([expect.stringContaining("restaurant 104")]);
  });
});

it("goes from a sold-out day to the nearest open one with one tap", async () => {
  const ui = await openExample("Nearest open days");
  await ui.card.locator(".nearest .day").first().click();
  await ui.card.locator(".time").first().waitFor();
  expect(await textOf(ui)).not.toMatch(/Sold out|Nearest days/);
});

it("keeps a window's weekdays in a watch", async () => {
  const ui = await openExample("Sold out on weekends");
  await ui.button("Watch for a table").click();
  await expect
    .poll(() => ui.notes("message"))
    .toEqual([expect.stringContaining('"weekdays":["Friday","Saturday"]')]);
});

it("opens an event's page through the host", async () => {
  const ui = await openExample("Only an event");
  await ui.button(/^Tickets/).click();
  await expect
    .poll(() => ui.notes("link"))
    .toEqual([expect.stringContaining("cellar-nine/events/")]);
});

it("never lets a slow earlier reply overwrite a later one", async () => {
  const ui = await openExample("The Reserve button");
  const [held, arrived] = [Promise.withResolvers(), Promise.withResolvers()];
  await editReplies(ui, (result) => {
    if (!result.structuredContent.sold_out) return undefined;
    arrived.resolve();
    return held.promise;
  });
  await tomorrowOf(ui).click();
  await arrived.promise;
  await ui
    .button(/has tables/)
    .last()
    .click();
  await ui.settle();
  const shown = await textOf(ui);
  const late = ui.page.waitForResponse("**/mcp");
  held.resolve();
  await (await late).finished();
  await ui.press("dark");
  await ui.card.locator("html[data-theme=dark]").waitFor();
  expect(await textOf(ui)).toBe(shown);
  expect(shown).toContain("10:00 PM");
});

it("paints the input first, and then Resy's data wins", async () => {
  const ui = await open();
  const held = Promise.withResolvers();
  await editReplies(ui, () => held.promise);
  const image = `${ui.servers.sandboxUrl}/images/7.svg`;
  await ui.call("restaurant_reservation", {
    restaurant_id: "102",
    restaurant_name: "Old Name",
    restaurant_image: image,
    restaurant_address: { address: "1 Old St" },
  });
  await expect.poll(() => textOf(ui)).toContain("Old Name 1 Old St");
  expect(await ui.card.locator("img").getAttribute("src")).toBe(image);
  held.resolve();
  await ui.settle();
  expect(await textOf(ui)).toMatch(/^Misi/);
  expect(await ui.card.locator("img").getAttribute("src")).toMatch(/102\.svg$/);
});

it("says when a result was cut to fit the host", async () => {
  const ui = await openExample("A restaurant");
  expect(await textOf(ui)).not.toContain("Not everything fits");
  await editReplies(ui, ({ structuredContent }) =>
    Object.assign(structuredContent, { truncated: true }),
  );
  await ui.press("A restaurant");
  await expect.poll(() => textOf(ui)).toContain("Not everything fits");
});

it("shows markup as text, and opens no script link", async () => {
  const ui = await open();
  await editReplies(ui, ({ _meta }) => {
    _meta["tableside/widget"].cards[121].details.website = "javascript:alert(1)";
  });
  await ui.call("restaurant_reservation", { restaurant_id: "121" });
  await ui.button(/in fullscreen/).click();
  await ui.card.getByText("<script>text</script>").waitFor();
  expect(await ui.card.locator("h1").textContent()).toBe(
    '<b>Bold</b> & "Sons" <img src=x onerror=alert(1)>',
  );
  expect(await ui.card.locator("h1 *").count()).toBe(0);
  expect(await ui.button("Website").count()).toBe(0);
  await ui.button("Call").click();
  await expect.poll(() => ui.notes("link")).toEqual(["tel:+12125550121"]);
  expect(ui.errors).toEqual([]);
});

it("enforces the declared CSP, and shows a placeholder for a photo that it blocks", async () => {
  const ui = await open();
  await editReplies(ui, ({ _meta }) => {
    _meta["tableside/widget"].cards[102].details.image_url = `${ui.servers.url}/undeclared.png`;
  });
  await SCENES.restaurant.reach(ui);
  await ui.card.locator(".photo .icon").waitFor();
  expect(ui.errors).toEqual([expect.stringContaining("Content Security Policy")]);
});

it("says how old an old card is, asks nothing by itself, and refreshes on a tap", async () => {
  const ui = await open();
  await editReplies(ui, ({ structuredContent }, { name }) => {
    if (name === "check_availability")
      structuredContent.checked_at = new Date(Date.now() - 3 * 3600_000).toISOString();
  });
  await SCENES.restaurant.reach(ui);
  expect(await textOf(ui)).toContain("Checked 3 hours ago");
  expect(await ui.notes("call")).toEqual([]);
  await ui.button("Refresh").click();
  await expect.poll(() => textOf(ui)).toContain("Checked just now");
});

it.each(["structuredContent", "_meta"])(
  "still shows the tables when the host strips %s",
  async (part) => {
    const ui = await open();
    let calls = 0;
    await editReplies(ui, (result) => {
      // The client insists on structuredContent unless the result is an error.
      if (calls++ === 0 || part === "_meta")
        Object.assign(result, { [part]: undefined, isError: part !== "_meta" });
    });
    await SCENES.fees.reach(ui);
    expect(await textOf(ui)).toContain("$95 deposit");
  },
);

it("uses the host's locale and the restaurant's clock", async () => {
  const ui = await openExample("Deposits and fees", { locale: "de-DE", timezoneId: "Asia/Tokyo" });
  expect(await textOf(ui)).toMatch(
    /Fr\., .*95 \$ deposit.*22:00.*Times are in Nordamerikanische Ostküstenzeit/,
  );
  expect(await textOf(await openExample("Deposits and fees"))).not.toContain("Times are in");
});

it("can be used by keyboard alone", async () => {
  const ui = await openExample("No matching table");
  await ui.button("Show all times").focus();
  for (const key of ["Tab", "Enter", "Tab", "Enter"]) await ui.page.keyboard.press(key);
  await expect.poll(() => ui.notes("link")).toEqual([expect.stringContaining("early-bird-diner")]);
});

it("keeps clear of the host's safe area in fullscreen", async () => {
  const ui = await open();
  await SCENES.fullscreen.reach(ui);
  expect(await ui.card.locator("main").evaluate((main) => getComputedStyle(main).borderWidth)).toBe(
    "8px 0px 24px",
  );
});
