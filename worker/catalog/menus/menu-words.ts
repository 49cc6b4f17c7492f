/** Judges by its words whether a text is a menu. Nothing here says anything about a dish. */
import type { Dish } from "../../contract/menu.ts";
import { fold } from "../../support/text.ts";
import { splitPrice } from "./html/line-prices.ts";

const FOOD_WORDS = new Set(
  `aioli ale almond anchovy apple artichoke arugula asparagus avocado bacon bagel basil bean beef beer
  beet biscuit bourbon bread brisket broccoli broth brownie burger burrata burrito butter cabbage
  cabernet caesar cake calamari cappuccino caramel carrot cauliflower caviar celery ceviche chardonnay
  cheddar cheese cheesecake cherry chicken chickpea chili chocolate chorizo cilantro clam coconut cod
  coffee cookie corn crab cream croissant cucumber curry duck dumpling egg eggplant espresso falafel
  fennel feta fig fish fries garlic gelato gin ginger gnocchi halibut ham herb honey hummus ipa juice
  kale kebab kimchi lager lamb lasagna latte leek lemon lentil lettuce lime lobster mango margarita
  martini masala meatball merlot mezcal mint miso mozzarella mushroom mussel mustard naan nigiri noodle
  octopus olive omelette onion orange oyster pancake paneer parmesan pasta peach pear pepper pepperoni
  pesto pickle pie pinot pistachio pizza pork potato prawn prosciutto prosecco pudding quesadilla ramen
  ravioli rib ribeye rice ricotta riesling risotto roll rum sake salad salmon salsa sandwich sashimi
  sauce sausage sauvignon scallop sesame shrimp soda sorbet soup spaghetti spinach squash steak
  strawberry sushi taco tart tartare tea tempura tequila tiramisu toast tofu tomato trout truffle tuna
  turkey vanilla veal vinaigrette vodka waffle walnut whiskey wine wing yogurt`.split(/\s+/),
);
const SECTION_WORD =
  /\b(?:starters|appetizers|antipasti|primi|secondi|contorni|dolci|entrees|entradas|postres|plats|mains|courses?|plates|sides|salads|soups|sandwiches|desserts?|sweets|snacks|beverages|drinks|cocktails|wines|beers|kids|specials)$|^(?:soup|salad|pastas?|pizzas|burgers|seafood|poultry|(?:from the )?grill|raw bar|to start|to share|breakfast|brunch|lunch|dinner)$/;
const MEAL = /^(?:breakfast|brunch|lunch|dinner)$/;
const SET_MENU = /\b(?:courses?|tasting|omakase|kaiseki|prix fixe|buffet)\b/i;
const GOODS_OR_TICKETS =
  /\b(?:gift (?:card|certificate|voucher)|t shirt|(?:sweat)?shirt|hoodie|hat|beanie|tote|mug|apron|cookbook|candle|sticker|class|classe|workshop|ticket|membership|subscription)s?\b/;
const ROOM_OR_PACKAGE = /\b(?:room|suite|package)$/;
const DATE =
  /\b(?:jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec)(?:uary|ruary|ch|il|ust|ember|ober)? \d\d?(?:st|nd|rd|th)?\b/;
const WEEKDAY = /^(?:mon|tues|wednes|thurs|fri|satur|sun)day$/;
const MAX_ROW_LENGTH = 300;
const MAX_ROWS = 2000;
const MAX_SHORT_LIST_ROWS = 12;
const MAX_NAME_WORDS = 8;

function listFoodWords(row: string): string[] {
  return fold(row)
    .split(" ")
    .flatMap(
      (word) =>
        [word, word.replace(/s$/, ""), word.replace(/es$/, "")].find((form) =>
          FOOD_WORDS.has(form),
        ) ?? [],
    );
}

export function namesFood(row: string): boolean {
  return listFoodWords(row).length > 0;
}

/** Tells a list of dishes from one of T-shirts, rooms or gift cards. */
export function mentionsFood(rows: string[]): boolean {
  const sample = rows.slice(0, MAX_ROWS);
  const withFood = sample.map(listFoodWords).filter((words) => words.length > 0);
  return new Set(withFood.flat()).size >= 2 && withFood.length >= sample.length * 0.2;
}

/** Whether the words are a usual title of a menu's section, such as "Starters". */
export function namesSection(words: string): boolean {
  return words.length <= 30 && SECTION_WORD.test(fold(words));
}

/** Whether a list with prices is mostly of goods, events or opening hours, though it may name food. */
export function listsOtherThings(items: Dish[], isCalledMenu: boolean): boolean {
  const others = items.filter(({ name, description = "" }) => {
    const words = fold(name);
    if (GOODS_OR_TICKETS.test(words) || (WEEKDAY.test(words) && !description)) return true;
    // On a menu, a date is that of a special, and a package is a meal.
    if (isCalledMenu) return false;
    return ROOM_OR_PACKAGE.test(words) || DATE.test(`${words} ${fold(description)}`);
  });
  return others.length > items.length / 2;
}

function countPrices(rows: string[]): number {
  return rows
    .map((row) => splitPrice(row))
    .filter((one) => one.price ?? one.otherPrices === "several").length;
}

/** Whether the few rows of a page that is called a menu are mostly names of dishes. */
export function isShortList(rows: string[]): boolean {
  if (rows.length > MAX_SHORT_LIST_ROWS) return false;
  const names = rows.filter(
    (row) =>
      row.split(" ").length <= MAX_NAME_WORDS &&
      !/[.,!?]$|\d{5}|\b(?:menus?|soon|closed|call|order|delivery|fee)\b/i.test(row) &&
      !GOODS_OR_TICKETS.test(fold(row)),
  );
  const priced = names.filter((row) => {
    const { price, words } = splitPrice(row);
    return price && /\p{L}{3}/u.test(words) && !WEEKDAY.test(fold(words).split(" ")[0] ?? "");
  });
  const dishes = new Set([...priced, ...names.filter(namesFood)]);
  if (dishes.size >= Math.max(2, rows.length / 3) || priced.some(namesFood)) return true;
  const title = names.findIndex((row) => namesSection(row) && !MEAL.test(fold(row)));
  return title >= 0 && names.slice(title + 1).filter((row) => !namesSection(row)).length >= 2;
}

/** Whether a page only says a few words about each of the menus that it links to. */
export function onlyIntroduces(rows: string[], menuLinks: number): boolean {
  const sample = rows.slice(0, MAX_ROWS);
  const withFood = sample.filter(namesFood);
  return menuLinks >= 2 && withFood.length <= menuLinks * 2 && countPrices(sample) < 2;
}

/**
 * `isCalledMenu` says that the page's link or title calls it one. Then prices alone will do, as
 * will dishes alone, which serves menus in other languages and menus without prices.
 */
export function looksLikeMenu(rows: string[], isCalledMenu: boolean): boolean {
  const short = rows.slice(0, MAX_ROWS).filter((row) => row.length <= MAX_ROW_LENGTH);
  const prices = countPrices(short);
  const withFood = short.map(listFoodWords).filter((words) => words.length > 0);
  const foods = new Set(withFood.flat()).size;
  if (!isCalledMenu) return (prices >= 5 && foods >= 5) || (withFood.length >= 15 && foods >= 30);
  const sections = short.filter((row) => namesSection(row) && !MEAL.test(fold(row))).length;
  return (
    (sections >= 2 && foods >= 1 && short.length >= sections * 3) ||
    (prices >= 1 && short.some((row) => SET_MENU.test(row))) ||
    prices >= 5 ||
    (prices >= 1 && foods >= 3) ||
    (prices >= 2 && foods >= 1) ||
    (withFood.length >= 4 && foods >= 8) ||
    (withFood.length >= Math.max(5, short.length * 0.4) && foods >= 3)
  );
}
