import { type ErrorCode, formatPosition, GdaError, positionAt } from "../../utils/errors.ts";

const CONTEXT = 60;

/** The line around an offset with a caret under it. Text after `PASSWORD` and the like is hidden. */
function excerpt(text: string, offset: number): string {
  const lineStart = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const from = Math.max(lineStart, offset - CONTEXT);
  let shown = text.slice(from, offset + CONTEXT).split("\n", 1)[0].replace(/[\t\r\uFEFF]/g, " ")
    .replaceAll("\0", "?");
  const reach = Math.max(0, from - 1000);
  const secret = /\b(?:password|identified)\b/i.exec(text.slice(reach, offset + CONTEXT));
  if (secret) {
    const keep = Math.max(0, reach + secret.index + secret[0].length - from);
    shown = shown.slice(0, keep) + shown.slice(keep).replace(/\S/g, "*");
  }
  return `  ${shown.trimEnd()}\n  ${" ".repeat(offset - from)}^`;
}

/** An error at an offset in SQL text, with its line, column and a caret. */
export function syntaxError(
  message: string,
  text: string,
  offset: number,
  file?: string,
  code: ErrorCode = "syntax_error",
): GdaError {
  const position = positionAt(text, offset, file);
  return new GdaError(
    code,
    `${message} at ${formatPosition(position)}\n${excerpt(text, offset)}`,
    { position },
  );
}
