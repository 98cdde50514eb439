import { deflateSync } from "node:zlib";
import { encodeText } from "./text.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const CHANNELS = 3;
const [BIT_DEPTH, TRUE_COLOUR] = [8, 2];
/** The filter that stores each byte's difference from the one above. */
const UP = 2;

/** Node's own crc32 is newer than the oldest Node that is supported. */
const CRC_TABLE = new Uint32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

const bigEndian = (value: number): Uint8Array => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function chunk(type: string, data: Uint8Array): Uint8Array[] {
  const body = Buffer.concat([encodeText(type), data]);
  let crc = ~0;
  for (let i = 0; i < body.length; i++) crc = CRC_TABLE[(crc ^ body[i]) & 0xff] ^ (crc >>> 8);
  return [bigEndian(data.length), body, bigEndian(~crc)];
}

function subtractRow(own: Uint8Array, above: Uint8Array, into: Uint8Array): void {
  for (let i = 0; i < own.length; i++) into[i] = own[i] - above[i];
}

/** From red, green and blue bytes, row by row from the top. */
export function writePng(width: number, height: number, colours: Uint8ClampedArray): Buffer {
  const row = CHANNELS * width;
  const filtered = new Uint8Array(height * (row + 1));
  const bytes = Buffer.from(colours.buffer, colours.byteOffset, colours.length);
  for (let y = 0, above: Uint8Array = new Uint8Array(row); y < height; y++) {
    const own = bytes.subarray(y * row, (y + 1) * row);
    filtered[y * (row + 1)] = UP;
    if (!own.equals(above)) subtractRow(own, above, filtered.subarray(y * (row + 1) + 1));
    above = own;
  }
  const header = Uint8Array.of(...bigEndian(width), ...bigEndian(height), BIT_DEPTH, TRUE_COLOUR, 0, 0, 0);
  return Buffer.concat([
    Uint8Array.from(SIGNATURE),
    ...chunk("IHDR", header),
    ...chunk("IDAT", deflateSync(filtered, { level: 3 })),
    ...chunk("IEND", new Uint8Array()),
  ]);
}
