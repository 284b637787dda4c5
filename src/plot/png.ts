import type { Deflate } from "../formats/vtk.ts";
import { type ColourMap, LEVELS } from "./colour.ts";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function chunk(type: string, data: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(data.length + 12);
  bytes.set(new TextEncoder().encode(type), 4);
  bytes.set(data, 8);
  let crc = -1;
  for (let i = 4; i < bytes.length - 4; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, data.length);
  view.setInt32(bytes.length - 4, ~crc);
  return bytes;
}

/** Each row starts with a zero, for "no filter". Palette entry 0 is the transparent one. */
function scanLines(pixels: Int32Array, width: number, levels: Uint8Array): Uint8Array {
  const rows = new Uint8Array(pixels.length + pixels.length / width);
  for (let row = 0, i = 0; i < pixels.length; row++) {
    for (const end = i + width; i < end; i++) if (pixels[i] >= 0) rows[i + row + 1] = levels[pixels[i]] + 1;
  }
  return rows;
}

/** A PNG as a data URL. `pixels` holds indices into `levels`, or −1 where the picture is transparent. */
export function pngUrl(
  pixels: Int32Array,
  width: number,
  levels: Uint8Array,
  map: ColourMap,
  deflate: Deflate,
): string {
  const height = pixels.length / width;
  const palette = new Uint8Array(3 * (LEVELS + 1));
  palette.set(map, 3);
  const parts = [
    Uint8Array.from(SIGNATURE),
    chunk("IHDR", [0, 0, width >> 8, width & 255, 0, 0, height >> 8, height & 255, 8, 3, 0, 0, 0]),
    chunk("PLTE", palette),
    chunk("tRNS", [0]),
    chunk("IDAT", deflate(scanLines(pixels, width, levels), 1)),
    chunk("IEND", []),
  ];
  let binary = "";
  for (const part of parts) {
    for (let at = 0; at < part.length; at += 8192)
      binary += Reflect.apply(String.fromCharCode, undefined, part.subarray(at, at + 8192)) as string;
  }
  return `data:image/png;base64,${btoa(binary)}`;
}
