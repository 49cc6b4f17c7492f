/** The CPU that reading a menu takes. The readers run in this process, where CPU time can be read. */
import assert from "node:assert/strict";
import { readPdf } from "../../worker/catalog/menus/pdf/read-pdf.ts";
import { countDishes, readHtmlPage } from "../../worker/catalog/menus/site/read-page.ts";
import { CLEAR_LAYOUTS, nameDish, renderPage } from "../catalog/menu-layouts.ts";
import { writeBomb, writePdf } from "../catalog/pdf-files.ts";
import { drawLines } from "../sandbox/pdf.ts";
import { connect } from "./clients.ts";
import { median, rounded, timed, upTo, verdict } from "./figures.ts";
import { deploy } from "./runtime.ts";

const TWO_MB = 2 * 1024 * 1024;
const CARDS = CLEAR_LAYOUTS["a price above and below"];
const LINES = upTo(40).map((index) => `${nameDish(index)}, tomato and basil 14`);

const read = (html) =>
  readHtmlPage(html, new URL("https://elm.example/menu"), true, { street: null, postalCode: null });
const markUp = (json) => `<script type="application/ld+json">${JSON.stringify(json)}</script>`;
const fill = (piece) => renderPage(piece.repeat(Math.max(1, TWO_MB / piece.length)));

function renderDishes(count, layout = CARDS) {
  const toDish = (index) => ({
    name: nameDish(index),
    about: "tomato, basil, olive oil",
    price: 8 + ((index * 7) % 30),
  });
  return renderPage(
    upTo(count / 10)
      .map((at) => `<h2>Course</h2>${layout(upTo(10).map((index) => toDish(at * 10 + index)))}`)
      .join(""),
  );
}

async function measureCpu(work, rounds = 5) {
  const times = [];
  while (times.length < rounds) {
    const start = process.threadCpuUsage();
    await work();
    const { user, system } = process.threadCpuUsage(start);
    times.push((user + system) / 1000);
  }
  return median(times);
}

const HOSTILE = {
  "nested elements": "<div>",
  "end tags that close nothing": `${"<b>".repeat(390)}${"</i>".repeat(500_000)}`,
  "tiny paragraphs": "<p>a 1",
  "one line": "Soup $1 . ",
  "lines of numbers": `<p>${"1 / ".repeat(140)}`,
  "lines of days": `<p>Hours ${"Mon-Fri, ".repeat(18)}5-9pm`,
  "icons and legends": '<img src="a"> V = vegan ',
  links: '<a href="/menu?a">Dinner menu</a>',
  microdata: '<p itemscope itemtype="https://schema.org/MenuItem"><b itemprop="name">a</b>',
  "JSON-LD dishes": markUp({
    "@type": "Menu",
    hasMenuItem: upTo(28_000).map((index) => ({
      "@type": "MenuItem",
      name: nameDish(index),
      offers: { price: 9 },
    })),
  }),
  "JSON-LD branches": markUp(
    upTo(24_000).map((index) => ({
      "@type": "Restaurant",
      address: `${index} Oak Ave`,
      hasMenu: `/${index}`,
    })),
  ),
  "deep dishes": `${"<div>".repeat(380)}${"<p><b>Soup</b> $9<img src=a></p>".repeat(500)}${"</div>".repeat(380)}`,
};

/** Through the bundle in workerd, which has to load PDF.js first. */
async function timeFirstPdf() {
  await using server = await deploy({}, { latencyMs: 0 });
  const { call } = await connect(server);
  await call("get_menu", { restaurant_id: 102 });
  return await timed(async () => {
    const { source } = await call("get_menu", { restaurant: "Brasserie Odile", city: "NYC" });
    assert.equal(source.method, "pdf_text");
  });
}

export async function menus() {
  const rows = [];
  const add = async (what, work) => {
    const ms = await measureCpu(work);
    rows.push({ what, figure: `${rounded(ms)} ms`, target: verdict(ms < 1000) });
  };
  const fitting = Math.floor((TWO_MB / renderDishes(1000).length) * 100) * 10;
  const page = renderDishes(fitting);
  await add(`A 2 MB page of ${fitting} dishes`, () =>
    assert.ok(countDishes(read(page).sections) >= 1000),
  );

  for (const layout of ["a price above and below", "plain lines", "a table"]) {
    const [few, many] = [250, 2500].map((count) => renderDishes(count, CLEAR_LAYOUTS[layout]));
    assert.equal(countDishes(read(many).sections), 2500);
    const ratio =
      (await measureCpu(() => read(many))) /
      ((await measureCpu(() => upTo(10).map(() => read(few)))) / 10);
    rows.push({
      what: `2,500 dishes against 250: ${layout}`,
      figure: `${rounded(ratio, 1)} times`,
      target: verdict(ratio < 15),
    });
  }
  for (const [what, piece] of Object.entries(HOSTILE)) {
    const html = fill(piece);
    await add(`2 MB of ${what}`, () => read(html));
  }

  const pdf = writePdf(upTo(30).map(() => drawLines(LINES)));
  await add("A PDF of 30 pages", async () =>
    assert.equal((await readPdf(pdf.slice())).rows.length, 1200),
  );
  const bomb = writeBomb(LINES, 1000, 2);
  await add(`A PDF of ${rounded(bomb.length / 1000)} kB that unpacks to 1 GB`, async () =>
    assert.ok(!(await readPdf(bomb.slice()))?.rows.length),
  );
  const wordy = writePdf([drawLines(LINES).repeat(2000)]);
  await add("A PDF with 80,000 lines on a page", async () =>
    assert.equal(await readPdf(wordy.slice()), undefined),
  );
  return [
    ...rows,
    {
      what: "get_menu for the first PDF, by the clock",
      figure: `${rounded(await timeFirstPdf())} ms`,
    },
  ];
}
