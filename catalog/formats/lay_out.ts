/** Prints plain data as JSON or TypeScript, with each small record on a line of its own. */

/** What differs between the two languages. */
export interface Notation {
  readonly key: (name: string) => string;
  readonly trailingComma: boolean;
}

const WIDTH = 100;

/** The text for data that holds only records, lists, strings, numbers, booleans and null. */
export function layOut(value: unknown, notation: Notation, indent = "", lead = 0): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const items = Object.entries(value).filter(([, item]) => item !== undefined).map(
    ([name, item]) => {
      const key = isList ? "" : `${notation.key(name)}: `;
      return key + layOut(item, notation, inner, key.length);
    },
  );
  const [open, close] = isList ? "[]" : "{}";
  if (items.length === 0) return open + close;
  const line = isList ? `[${items.join(", ")}]` : `{ ${items.join(", ")} }`;
  if (indent !== "" && indent.length + lead + line.length < WIDTH && !line.includes("\n")) {
    return line;
  }
  const comma = notation.trailingComma ? "," : "";
  return `${open}\n${inner}${items.join(`,\n${inner}`)}${comma}\n${indent}${close}`;
}
