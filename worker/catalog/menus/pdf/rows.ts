/** Arranges the pieces of text on a PDF's page as rows, with each price beside its dish. */
import { oneLine } from "../../../support/text.ts";
import { splitPrice } from "../html/line-prices.ts";

export interface TextPiece {
  text: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

const isOnSameLine = (a: TextPiece, b: TextPiece): boolean =>
  Math.abs(a.y - b.y) < Math.max(a.height, b.height) / 2;

function isPrice({ text }: TextPiece): boolean {
  const { words, price } = splitPrice(text);
  return price !== undefined && words === "";
}

/** The file's own order keeps columns apart, so only pieces that follow each other are joined. */
function joinPieces(pieces: TextPiece[]): TextPiece[] {
  const rows: TextPiece[] = [];
  for (const piece of pieces) {
    const row = rows.at(-1);
    const gap = row ? piece.x - row.x - row.width : 0;
    if (!row || !isOnSameLine(row, piece) || gap < -piece.height) rows.push({ ...piece });
    else {
      const isNextColumn = gap > piece.height * 2 && !isPrice(piece);
      // Cents are often set small and raised, with no point before them.
      const isSetApart = piece.height < row.height * 0.95 || piece.y - row.y > piece.height / 8;
      const isCents = isSetApart && /\d$/.test(row.text) && /^\d\d$/.test(piece.text);
      const space = gap > piece.height / 8 ? " " : "";
      row.text += (isNextColumn ? " | " : isCents && gap < piece.height ? "." : space) + piece.text;
      row.width = piece.x + piece.width - row.x;
    }
  }
  return rows;
}

/** Designers often set a column of prices in a frame of its own, which the file holds elsewhere. */
export function arrangeRows(pieces: TextPiece[]): string[] {
  const rows = joinPieces(pieces.filter(({ text }) => text.trim()));
  const prices = new Set(rows.filter(isPrice));
  const others = rows.filter((row) => !prices.has(row)).toSorted((a, b) => a.x - b.x);
  const neighbours = [...prices].map((price) => {
    const level = others.filter((row) => isOnSameLine(row, price));
    return {
      price,
      left: level.findLast(({ x }) => x < price.x),
      right: level.find(({ x }) => x > price.x),
    };
  });
  const count = (side: "left" | "right"): number => neighbours.filter((one) => one[side]).length;
  const isPriceFirst = count("right") > count("left");
  const moved = new Set<TextPiece>();
  for (const { price, left, right } of neighbours.toSorted((a, b) => a.price.x - b.price.x)) {
    const owner = isPriceFirst ? right : left;
    if (!owner) continue;
    owner.text = isPriceFirst ? `${price.text} ${owner.text}` : `${owner.text} ${price.text}`;
    moved.add(price);
  }
  return rows
    .filter((row) => !moved.has(row))
    .map(({ text }) =>
      oneLine(text)
        .replace(/(?: ?\.){4,}/g, " ...")
        .normalize("NFC"),
    )
    .filter(Boolean);
}
