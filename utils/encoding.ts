import { formatPosition, GdaError, positionAt } from "./errors.ts";

/** The encoding that a byte-order mark or the pattern of zero bytes shows, if any. */
export function sniffEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (c === 0 && d === 0 && (a === 0xff && b === 0xfe || a !== 0 && b === 0)) return "utf-32";
  if (a === 0 && b === 0 && (c === 0xfe && d === 0xff || c === 0 && d > 0)) return "utf-32";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";

  // Without a mark, UTF-16 shows in its ASCII characters: zeros, nearly all on one side.
  const units = Math.min(bytes.length, 4096) >> 1;
  let even = 0;
  let odd = 0;
  for (let unit = 0; unit < units; unit++) {
    if (bytes[unit * 2] === 0) even++;
    if (bytes[unit * 2 + 1] === 0) odd++;
  }
  if (odd * 4 > units && odd > even * 4) return "utf-16le";
  if (even * 4 > units && even > odd * 4) return "utf-16be";
  return undefined;
}

/** The text before the first byte that is not valid in an encoding, and the offset reached. */
function validPrefix(bytes: Uint8Array, encoding: string): { text: string; offset: number } {
  const decode = (length: number) =>
    new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, length), { stream: true });
  let good = 0;
  let bad = bytes.length + 1;
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    try {
      decode(middle);
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return { text: decode(good), offset: good };
}

/** Decodes bytes in a known encoding, dropping its byte-order mark and replacing nothing. */
export function decodeAs(bytes: Uint8Array, encoding: string, name: string): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    throw new GdaError(
      "file_error",
      `Cannot read "${name}": the encoding ${encoding.toUpperCase()} is not supported. ` +
        "Save it as UTF-8",
      { cause },
    );
  }
  try {
    return decoder.decode(bytes);
  } catch (cause) {
    if (!(cause instanceof TypeError)) {
      throw new GdaError("limit_exceeded", `Cannot read "${name}": it is too large`, { cause });
    }
    const { text, offset } = validPrefix(bytes, encoding);
    const position = positionAt(text, text.length, name);
    const fault = offset === bytes.length
      ? "the text ends in the middle of a character"
      : "these bytes are not a character";
    throw new GdaError(
      "file_error",
      `${formatPosition(position)}: not valid ${encoding.toUpperCase()}: ${fault}. ` +
        "If the file has another encoding, save it as UTF-8",
      { cause, position },
    );
  }
}

/**
 * Decodes UTF-8 or UTF-16 (either byte order), with or without a byte-order mark. Invalid bytes
 * are refused with their line and column, never replaced. Line ends stay as they are.
 *
 * @param bytes The content.
 * @param name What to call the content in errors, usually its path.
 */
export function decodeText(bytes: Uint8Array, name: string): string {
  return decodeAs(bytes, sniffEncoding(bytes) ?? "utf-8", name);
}
