import * as fc from "fast-check";
import { expect, it } from "vitest";
import { readPdf } from "../../worker/catalog/menus/pdf/read-pdf.ts";
import { drawLines, drawText } from "../sandbox/pdf.ts";
import { useWorld } from "../support/world.ts";
import { CLEAR_LAYOUTS, renderMenu } from "./menu-layouts.ts";
import { writeBomb, writePdf } from "./pdf-files.ts";
import { getMenu, link, respond, SITE, serveSite } from "./site-support.ts";

useWorld();

const LINES = ["Crème brûlée 9", "Tomato soup 8", "Steak and fries 31"];
const MENU = writePdf([drawLines(LINES)]);
const HOME = link("/menu.pdf", "Menu");

it.each([
  ["a link", { "/": HOME, "/menu.pdf": MENU }],
  [
    "a link that says Download, on a menu page",
    {
      "/": link("/menu", "Menu"),
      "/menu": link("https://cdn.example/a1.pdf", "Download"),
      "https://cdn.example/a1.pdf": MENU,
    },
  ],
  ["a viewer in a frame", { "/": '<iframe src="/viewer?file=/a.pdf"></iframe>', "/a.pdf": MENU }],
  [
    "an address and a type that do not say PDF",
    { "/": link("/dinner", "Dinner"), "/dinner": () => respond(MENU, "application/octet-stream") },
  ],
  ["the site's own address", { "/menu.pdf": MENU }],
])("gives the text of a PDF found by %s", async (_, pages) => {
  serveSite(pages);
  const { menu_text, source, partial } = await getMenu();
  expect([menu_text.split("\n").slice(1), source.method, partial]).toEqual([
    LINES,
    "pdf_text",
    undefined,
  ]);
});

it.each([
  ["after", [50, 330], [250, 540], ["Soup 8", "Salad 9", "Steak 31", "Duck 28"]],
  ["before", [80, 360], [50, 330], ["8 Soup", "9 Salad", "31 Steak", "28 Duck"]],
])(
  "puts prices that are set apart, %s their dishes, back beside them",
  async (_, names, prices, rows) => {
    const draw = ([left, right], texts) =>
      texts
        .map((text, index) => drawText(index < 2 ? left : right, 700 - (index % 2) * 20, text))
        .join("");
    const page =
      draw(names, ["Soup", "Salad", "Steak", "Duck"]) + draw(prices, ["8", "9", "31", "28"]);
    expect((await readPdf(writePdf([page]))).rows).toEqual(rows);
  },
);

it("does not run raised cents into the dollars", async () => {
  const page = "BT /F1 12 Tf 50 700 Td (Soup $10) Tj /F1 10 Tf 4 Ts (50) Tj ET";
  expect((await readPdf(writePdf([page]))).rows).toEqual(["Soup $10.50"]);
});

it.each([
  ["a scan", () => writePdf(["0 0 612 792 re f"])],
  ["a damaged file", () => new TextEncoder().encode("%PDF-1.4 nonsense %%EOF")],
  ["a file over 10 MB", () => writePdf([drawLines(LINES) + " ".repeat(10 * 1024 * 1024)], 0)],
  ["a small file that unpacks to 17 MB", () => writeBomb(LINES, 17, 2)],
])("gives the link to %s", async (_, write) => {
  serveSite({ "/": HOME, "/menu.pdf": write() });
  expect(await getMenu()).toMatchObject({
    reason: "no_menu",
    unread_links: [`${SITE}/menu.pdf`],
    text: expect.stringContaining(`See ${SITE}/menu.pdf`),
  });
});

it.each([
  ["a page that is a scan", [drawLines(LINES), "0 0 612 792 re f"]],
  ["more than 30 pages", Array(31).fill(drawLines(LINES))],
])("calls a PDF with %s partial", async (_, pages) => {
  serveSite({ "/": HOME, "/menu.pdf": writePdf(pages) });
  expect(await getMenu()).toMatchObject({
    partial: true,
    menu_text: expect.stringContaining("soup"),
  });
});

it("could not check a menu whose PDF was cut short", async () => {
  serveSite({ "/": HOME, "/menu.pdf": MENU.slice(0, 400) });
  expect((await getMenu()).reason).toBe("upstream_unavailable");
});

it("skips a PDF that repeats the page, and reads one that adds a menu", async () => {
  const page =
    renderMenu(CLEAR_LAYOUTS["a table"]) +
    link("/a.pdf", "Print this menu") +
    link("/b.pdf", "Desserts");
  const asked = serveSite({ "/menu": page, "/a.pdf": MENU, "/b.pdf": MENU });
  expect(await getMenu()).toMatchObject({
    total_dishes: 6,
    source: { method: "html" },
    menu_text: expect.stringContaining("# Desserts\nCrème"),
  });
  expect(asked).not.toContain("/a.pdf");
});

it("gives text or nothing for a PDF with any bytes changed", async () => {
  const plain = writePdf([drawLines(LINES)], 0);
  const change = fc.tuple(fc.nat(plain.length - 8), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(fc.array(change, { maxLength: 6 }), async (changes) => {
      const bytes = plain.slice();
      for (const [index, byte] of changes) bytes[index] = byte;
      const { rows = [] } = (await readPdf(bytes)) ?? {};
      expect(rows.filter((row) => /\p{Cc}|^$/u.test(row))).toEqual([]);
    }),
    { seed: 20_361, numRuns: 100 },
  );
});
