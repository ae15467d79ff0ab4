import { GdaError } from "./errors.ts";

/** An element to write. A parsed element is one. */
export interface XmlInput {
  /** The name. */
  readonly name: string;
  /** The attributes. One whose value is `undefined` is left out. */
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  /** The child elements. */
  readonly children?: readonly XmlInput[];
  /** The text, written before any children. Beside children, mere white space is dropped. */
  readonly text?: string;
}

/** Options of {@link writeXml}. */
export interface WriteXmlOptions {
  /** Whether to begin with the XML declaration. Default: true. */
  readonly declaration?: boolean;
  /** The system identifier of a DTD to name in a DOCTYPE line. */
  readonly dtd?: string;
}

const NAME_START = ":A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF" +
  "\\u200C\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD" +
  "\\u{10000}-\\u{EFFFF}";
const NAME = new RegExp(
  `^[${NAME_START}][${NAME_START}.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040-]*$`,
  "u",
);
const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

/** Whether XML can hold a text: it has no way to write NUL or most other control characters. */
export function holdsXml(text: string): boolean {
  return !FORBIDDEN.test(text);
}

function checkName(name: string): string {
  if (NAME.test(name)) return name;
  throw new GdaError("invalid_value", `Cannot write XML: ${JSON.stringify(name)} is not a name`);
}

function escape(value: string, special: RegExp, place: string): string {
  const bad = FORBIDDEN.exec(value);
  if (bad) {
    const code = bad[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    const before = JSON.stringify(value.slice(Math.max(0, bad.index - 30), bad.index));
    throw new GdaError(
      "invalid_value",
      `Cannot write ${place}: XML cannot hold the character U+${code}, found after ${before}`,
    );
  }
  return value.replace(special, (found) => ESCAPES[found]);
}

/** `indent` is undefined inside mixed content, where added white space would change the text. */
function write(element: XmlInput, indent: string | undefined): string {
  const { attributes = {}, children = [], text = "" } = element;
  const name = checkName(element.name);
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    const escaped = escape(value, /[&<>"\t\n\r]/g, `the attribute ${key} of <${name}>`);
    tag += ` ${checkName(key)}="${escaped}"`;
  }
  if (children.length === 0 && text === "") return `${tag}/>`;
  if (indent === undefined || children.length === 0 || /[^ \t\n\r]/.test(text)) {
    const inside = children.map((child) => write(child, undefined)).join("");
    return `${tag}>${escape(text, /[&<>\r]/g, `the text of <${name}>`)}${inside}</${name}>`;
  }
  const inner = `${indent}  `;
  const lines = children.map((child) => `\n${inner}${write(child, inner)}`).join("");
  return `${tag}>${lines}\n${indent}</${name}>`;
}

/**
 * Writes an indented document that ends in a newline. Text and attributes read back exactly,
 * white space included. A character that XML cannot hold, such as NUL, is refused.
 */
export function writeXml(root: XmlInput, options: WriteXmlOptions = {}): string {
  const { declaration = true, dtd } = options;
  let head = declaration ? '<?xml version="1.0" encoding="UTF-8"?>\n' : "";
  if (dtd !== undefined) {
    head += `<!DOCTYPE ${checkName(root.name)} SYSTEM "${dtd.replaceAll('"', "%22")}">\n`;
  }
  return `${head}${write(root, "")}\n`;
}
