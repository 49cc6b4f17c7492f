/** Decodes bytes to text, using the encoding that the bytes or their Content-Type declare. */

const BYTE_ORDER_MARKS: [number[], string][] = [
  [[0xef, 0xbb, 0xbf], "utf-8"],
  [[0xff, 0xfe], "utf-16le"],
  [[0xfe, 0xff], "utf-16be"],
];
const CHARSET = /charset\s*=\s*["']?([\w:-]+)/i;

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Reads the byte order mark. UTF-16 without one is recognised by the zero byte in its first
 * character.
 */
function detectEncoding(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([mark]) =>
    mark.every((byte, index) => bytes[index] === byte),
  )?.[1];
  return marked ?? (bytes[0] === 0 ? "utf-16be" : bytes[1] === 0 ? "utf-16le" : undefined);
}

/** Undefined if the bytes are not valid in the encoding that they declare, or in UTF-8 if they declare none. */
export function decodeDeclared(bytes: Uint8Array, contentType: string | null): string | undefined {
  return decodeAs(detectEncoding(bytes) ?? CHARSET.exec(contentType ?? "")?.[1] ?? "utf-8", bytes);
}

/** The length of the UTF-8 character that starts at `index`, or 0 if none does. */
function measureUtf8(bytes: Uint8Array, index: number): number {
  const lead = bytes[index] ?? 0;
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let next = 1; next < length; next += 1)
    if (((bytes[index + next] ?? 0) & 0xc0) !== 0x80) return 0;
  return length;
}

/** Decodes UTF-8, and reads each byte that is no part of it as windows-1252. */
export function decodeMixed(bytes: Uint8Array): string {
  const [utf8, legacy] = [new TextDecoder(), new TextDecoder("windows-1252")];
  const legacyLetters = legacy.decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  let text = "";
  let start = 0;
  for (let index = 0; index < bytes.length; ) {
    const byte = bytes[index] ?? 0;
    const length = byte < 0x80 ? 1 : measureUtf8(bytes, index);
    if (length === 0) {
      if (index > start) text += utf8.decode(bytes.subarray(start, index));
      text += legacyLetters.charAt(byte);
      start = index + 1;
    }
    index += length || 1;
  }
  return text + utf8.decode(bytes.subarray(start));
}

/**
 * A page may declare its encoding in a meta tag. Many that declare Latin-1 are UTF-8, and many in
 * UTF-8 have a few Latin-1 bytes pasted in, so both are read as a mixture.
 */
export function decodePage(bytes: Uint8Array, contentType: string | null): string {
  const legacy = new TextDecoder("windows-1252");
  const meta = /<meta[^>]+charset[^>]*>/i.exec(legacy.decode(bytes.subarray(0, 4096)))?.[0] ?? null;
  const declaration = CHARSET.test(contentType ?? "") ? contentType : meta;
  const isLatin = /8859-1\b|latin-?1\b|1252|ascii/i.test(declaration ?? "");
  return decodeDeclared(bytes, isLatin ? null : declaration) ?? decodeMixed(bytes);
}
