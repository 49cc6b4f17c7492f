/** A laid table seen from above, different for each restaurant. */
import { noise } from "./inventory.ts";

const CLOTHS = [
  "#1f4d46",
  "#7a2e2a",
  "#2c3e63",
  "#a4612c",
  "#4a3556",
  "#51602f",
  "#22303a",
  "#9a4a52",
];
const FOODS = ["#e9b44c", "#d1495b", "#5b8c4a", "#e07a3f", "#f2d398", "#8f3b2c"];

export function artworkFor(id: number): string {
  const roll = (label: string): number => noise(`${label} ${id} art`);
  const food = (label: string): string | undefined => FOODS[Math.floor(roll(label) * FOODS.length)];

  const plate = (name: string, x: number, y: number, size: number): string => {
    const count = 5 + Math.floor(roll(`${name} count`) * 4);
    const pieces = Array.from({ length: count }, (_, index) => {
      const turn = (index * 360) / count + roll(`${name} ${index}`) * 20;
      return `<g transform="rotate(${turn})"><ellipse cx="27" rx="19" ry="10" fill="${food(`${name} ${index % 2}`)}"/><circle cx="50" cy="14" r="2.5" fill="#4c7a3d"/></g>`;
    });
    return `<g transform="translate(${x} ${y}) scale(${size})"><circle cx="5" cy="8" r="100" opacity=".22"/><circle r="100" fill="#faf5ea"/><circle r="74" fill="#efe6d3"/>${pieces.join("")}<circle r="11" fill="${food(`${name} top`)}"/></g>`;
  };
  const glass = (x: number, y: number): string =>
    `<g transform="translate(${x} ${y})"><circle cx="4" cy="6" r="32" opacity=".16"/><circle r="32" fill="#fff" opacity=".3"/><circle r="22" fill="${roll("wine") < 0.5 ? "#6d1228" : "#edd480"}"/><path d="M-14-8a16 16 0 0 1 10-8" stroke="#fff" stroke-width="3" stroke-linecap="round" fill="none" opacity=".7"/></g>`;
  const cutlery =
    '<g fill="none" stroke="#e8dcc0" stroke-linecap="round"><path d="M178 165v105M462 95v175" stroke-width="7"/><path d="M168 95v45a10 12 0 0 0 20 0V95M178 95v70" stroke-width="4"/><path d="M465 100v70" stroke-width="12"/></g>';

  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 360"><rect width="640" height="360" fill="${CLOTHS[id % CLOTHS.length]}"/><g transform="rotate(${roll("tilt") * 24 - 12} 320 180)"><path d="M-80 120h800v120H-80z" fill="#fff" opacity=".07"/>${plate("main", 320, 180, 1.18)}${cutlery}${plate("side", 60, 290, 0.8)}${plate("shared", 610, 260, 0.95)}${glass(535, 80)}${glass(95, 95)}</g></svg>`;
}
