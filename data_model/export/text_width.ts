const PLAIN = /^[\x20-\x7e]*$/;
/** East Asian wide and full-width characters, and emoji that are drawn as pictures. */
const WIDE =
  /^[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f2ff}\u{20000}-\u{3fffd}\p{Emoji_Presentation}]|\p{Emoji}\ufe0f/u;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;

let segmenter: Intl.Segmenter | undefined;

function* graphemes(text: string): Generator<[text: string, width: number]> {
  segmenter ??= new Intl.Segmenter("en");
  // Each step of the segmenter copies its input, so a long line goes in pieces.
  for (const [piece] of text.matchAll(/.{1,1000}/gsu)) {
    for (const { segment } of segmenter.segment(piece)) {
      yield [segment, INVISIBLE.test(segment) ? 0 : WIDE.test(segment) ? 2 : 1];
    }
  }
}

/** How many cells a line takes on a terminal. */
export function textWidth(text: string): number {
  if (PLAIN.test(text)) return text.length;
  let total = 0;
  for (const [, width] of graphemes(text)) total += width;
  return total;
}

/** The start of a line that fits in some cells, never cut inside a character. */
export function cutToWidth(text: string, limit: number): string {
  let kept = "";
  let total = 0;
  for (const [segment, width] of graphemes(text)) {
    total += width;
    if (total > limit) break;
    kept += segment;
  }
  return kept;
}
