/** Characters 0x80 to 0x9F of Windows-1252. Some Node 20 releases decode them as Latin-1 controls. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const END_OF_FILE_MARK = 0x1a;
const LONGEST_TITLE = 1000;

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);

/** Told by a byte-order mark or, without one, by the zero half of every Latin character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 256);
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs; i++) {
    if (bytes[2 * i] !== 0 && bytes[2 * i + 1] === 0) little++;
    if (bytes[2 * i] === 0 && bytes[2 * i + 1] !== 0) big++;
  }
  if (little > 0.6 * pairs) return "utf-16le";
  return big > 0.6 * pairs ? "utf-16be" : undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const characters: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    characters.push(code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd");
  }
  return characters.join("");
}

function decode(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return new TextDecoder().decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder("windows-1252").decode(bytes);
    return text.replace(/[\u0080-\u009f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
  }
}

/** The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with no byte-order mark and "\n" ending its lines. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).replace(/^\ufeff+/, "");
  let end = text.length;
  while (end > 0 && [0, END_OF_FILE_MARK].includes(text.charCodeAt(end - 1))) end--;
  return text.slice(0, end).replace(/\r\r?\n|\r/g, "\n");
}

/** Empties the lines above the first that matches, so that the others keep their numbers. */
export function withoutTitle(text: string, firstLine: RegExp): string {
  const start = text.slice(0, LONGEST_TITLE).search(firstLine);
  return start > 0 ? text.slice(0, start).replace(/[^\n]/g, "") + text.slice(start) : text;
}

export const encodeText = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A piece of a user's file, made short and harmless for a message. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{C}/gu, "?")}"`;
}
