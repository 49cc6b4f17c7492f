/** Invented menus, in the layouts that site builders and people use. The benchmark uses them too. */

const when = (text, wrap) => (text ? wrap(text) : "");
const each = (render) => (dishes) => dishes.map(render).join("\n");
const within = (tag, render) => (dishes) =>
  `<${tag}>${each(render)(dishes)}</${tag.split(" ")[0]}>`;

/** Each renders one section's dishes. Every price in these has only one dish that it can be. */
export const CLEAR_LAYOUTS = {
  "a price above and below": each(
    ({ name, about, price }) =>
      `<div class="menu-item"><span class="menu-item-price-top"><span class="currency-sign">$</span>${price}</span><div class="menu-item-title">${name}</div>${when(about, (text) => `<div class="menu-item-description">${text}</div>`)}<div class="menu-item-price-bottom"><span class="currency-sign">$</span>${price}</div></div>`,
  ),
  "cards that are links": within(
    "ul",
    ({ name, about, price }) =>
      `<li class="card"><a href="/order/1"><img alt=""><div><h3><span>${name}</span></h3><div>${about}</div></div><div><span>$${price}</span></div></a><button>Add to cart</button></li>`,
  ),
  "data hooks and scrambled classes": each(
    ({ name, about, price }) =>
      `<div class="sF5x" role="listitem"><div data-hook="item.container"><span class="sa1" data-hook="item.name">${name}</span><span class="sb2" data-hook="item.description">${about}</span><span class="sc3" data-hook="item.price">$${price}</span></div></div>`,
  ),
  "a price list of spans": within(
    'ul class="price-list"',
    ({ name, about, price }) =>
      `<li><div class="price-list-header"><span class="price-list-title">${name}</span><span class="price-list-separator"></span><span class="price-list-price">${price}</span></div><p class="price-list-description">${about}</p></li>`,
  ),
  "no class names at all": each(
    ({ name, about, price }) =>
      `<div><div><span>${name}</span><span>${price}</span></div><p>${about}</p></div>`,
  ),
  "a header and a footer in each card": each(
    ({ name, about, price }) =>
      `<div><header>${name}</header><p>${about}</p><footer>$${price}</footer></div>`,
  ),
  "a table": within("table", ({ name, about, price }) => `<tr><td>${name}<td>${about}<td>${price}`),
  "a table with descriptions in rows": within(
    "table",
    ({ name, about, price }) =>
      `<tr><td><b>${name}</b></td><td>$${price}</td></tr><tr><td colspan="2">${about}</td></tr>`,
  ),
  "a numbered table": within(
    "table",
    ({ name, price }, index) => `<tr><td>${index + 1}.</td><td>${name}</td><td>${price}</td></tr>`,
  ),
  "dotted leaders": within("p", ({ name, price }) => `${name} ........ $${price}<br>`),
  "a definition list": within(
    "dl",
    ({ name, about, price }) => `<dt>${name}</dt><dd>${about}</dd><dd>$${price}</dd>`,
  ),
  "the price before the name": each(
    ({ name, about, price }) => `<div><p>$${price}</p><h4>${name}</h4><p>${about}</p></div>`,
  ),
  "the price first in the line": within("ul", ({ name, price }) => `<li>$${price} ${name}</li>`),
  "headings and paragraphs": each(
    ({ name, about, price }) => `<h4>${name}</h4><p>${about}</p><p>${price}</p>`,
  ),
  "the price after the description": each(
    ({ name, about, price }) => `<h4>${name}</h4><p>${about} $${price}</p>`,
  ),
  "bold names and prices": each(
    ({ name, about, price }) => `<p><strong>${name} | ${price}</strong></p><p>${about}</p>`,
  ),
  "one paragraph a dish": each(
    ({ name, about, price }) => `<p><b>${name}</b> ${about} – ${price}</p>`,
  ),
  "one paragraph a section": within(
    "p",
    ({ name, about, price }) => `<b>${name}</b> ${price}<br>${about}<br><br>`,
  ),
  "plain lines": each(({ name, about, price }) => `<p>${name} ${price}</p><p>${about}</p>`),
  capitals: each(
    ({ name, about, price }) => `<p>${name.toUpperCase()}</p><p>${about}</p><p>${price}</p>`,
  ),
  "a price inside the line": within(
    "ul",
    ({ name, about, price }) => `<li>${name} - $${price} - ${about}</li>`,
  ),
  "a sale price": each(
    ({ name, price }) =>
      `<div><h3>${name}</h3><span class="price"><del>$999</del> <ins>$${price}</ins></span></div>`,
  ),
  "calories and likes": each(
    ({ name, price }) => `<div><h3>${name}</h3><p>540 cal</p><p>$${price}</p><p>17</p></div>`,
  ),
  "a table of coded dishes": within(
    "table",
    ({ name, price }, index) => `<tr><th>L${index + 1}.<td>${name}<td>${price}`,
  ),
  "descriptions in smaller headings": each(
    ({ name, about, price }) => `<h3>${name}</h3><h5>${about}, sea salt</h5><h5>$${price}</h5>`,
  ),
  "every line in a styled span": each(({ name, about, price }) =>
    [`<b>${name}</b>`, `${about}, sea salt`, price]
      .map((line) => `<p><span style="color:#000">${line}</span></p>`)
      .join(""),
  ),
  "plain names above descriptions and prices": within(
    "p",
    ({ name, about, price }) => `${name}<br>${about}, sea salt<br>$${price}<br>`,
  ),
  "plain names above priced ingredients": each(
    ({ name, about, price }) => `<p>${name}</p><p><em>sea salt, ${about}, herbs ${price}</em></p>`,
  ),
  "a badge and an extra": each(
    ({ name, about, price }) =>
      `<div><h6>Chef's pick</h6><h4>${name}</h4><p>${about}</p><p>$${price}</p><p>Add bacon $3</p></div>`,
  ),
};

/** In these, the markup does not say whose a price is. */
export const UNCLEAR_LAYOUTS = {
  "a price above each name": each(
    ({ name, about, price }) => `<p>$${price}</p><h4>${name}</h4><p>${about}</p>`,
  ),
  "a price above each bold name": each(
    ({ name, price }) => `<p>$${price}</p><p><b>${name}</b></p>`,
  ),
  "a price above each plain name": each(({ name, price }) => `<p>$${price}</p><p>${name}</p>`),
  "a column of names and one of prices": (dishes) =>
    `<div>${within("div", ({ name }) => `<h4>${name}</h4>`)(dishes)}${within("div", ({ price }) => `<p>$${price}</p>`)(dishes)}</div>`,
  "two cells of lines": (dishes) =>
    `<table><tr>${within("td", ({ name }) => `${name}<br>`)(dishes)}${within("td", ({ price }) => `${price}<br>`)(dishes)}</table>`,
  "several dishes in a line": within("p", ({ name, price }) => `${name} $${price} · `),
  "several bold dishes in a line": within("p", ({ name, price }) => `<b>${name}</b> ${price} `),
  "plain names above priced descriptions, and a note": (dishes) =>
    `${each(({ name, price }) => `<p>${name}</p><p><i>Served with warm bread and butter ${price}</i></p>`)(dishes)}<p>Ask for more</p>`,
  "plain names above priced descriptions": each(
    ({ name, price }) => `<p>${name}</p><p>Served with bread ${price}</p>`,
  ),
};

export const SECTIONS = {
  Starters: [
    { name: "Crème of Tomato Soup", about: "basil, olive oil", price: "9" },
    { name: "Chicken Wings", about: "hot sauce, blue cheese, celery", price: "14.50" },
    { name: "Rice Bowl", about: "egg, kimchi, sesame", price: "12" },
  ],
  Mains: [
    { name: "Mac & Cheese", about: "aged cheddar, bread crumbs", price: "18" },
    { name: "Steak Frites", about: "8 oz hanger, garlic butter", price: "34" },
    { name: "Half Duck", about: "cherries, lentils", price: "41" },
  ],
};

export function renderMenu(layout, sections = SECTIONS, heading = (name) => `<h2>${name}</h2>`) {
  return Object.entries(sections)
    .map(([name, dishes]) => `<section>${heading(name)}${layout(dishes)}</section>`)
    .join("\n");
}

export function renderPage(body, title = "Menu") {
  return `<!doctype html><html><head><title>${title}</title></head><body><nav><a href="/">Home</a></nav><main>${body}</main><footer>12 Elm Street, Suite 100. Gift cards from $25</footer></body></html>`;
}

/** A name with no digits, which differs for each number. */
export const nameDish = (number) =>
  `Pasta ${number.toString(26).replace(/./g, (digit) => "abcdefghijklmnopqrstuvwxyz"[Number.parseInt(digit, 26)])}otto`;
