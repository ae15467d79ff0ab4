import * as library from "@rgrove/parse-xml";
import { decodeAs, sniffEncoding } from "./encoding.ts";
import { type ErrorCode, formatPosition, GdaError, type Position } from "./errors.ts";
import { EntityError, entityResolver, finishAttribute, finishText } from "./xml_entities.ts";

export { writeXml } from "./xml_write.ts";
export type { WriteXmlOptions, XmlInput } from "./xml_write.ts";

/** A parsed element. */
export interface XmlElement {
  /** The name, with any prefix. */
  readonly name: string;
  /** The attributes, in the order written. */
  readonly attributes: Readonly<Record<string, string>>;
  /** The child elements. */
  readonly children: readonly XmlElement[];
  /** All text and CDATA directly inside the element, joined and not trimmed. */
  readonly text: string;
  /** Where the start tag begins. */
  readonly position: Position;
  /** Where each attribute's name begins. */
  readonly attributePositions: Readonly<Record<string, Position>>;
}

/** The limits of {@link parseXml}. */
export interface XmlLimits {
  /** The longest document, in UTF-16 code units. Default: 128 Mi. */
  readonly maxLength?: number;
  /** The deepest nesting of elements. Default: 256. */
  readonly maxDepth?: number;
  /** Lines to add to every position, when the text is part of a longer file. */
  readonly skippedLines?: number;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 256));
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1].toLowerCase();
}

/**
 * The encoding of an XML file. A byte-order mark or the byte pattern of UTF-16 decides first, since an
 * editor that saves in another encoding leaves the declaration as it was. Then the declared
 * encoding does, then UTF-8.
 */
export function xmlEncoding(bytes: Uint8Array, file: string): string {
  const sniffed = sniffEncoding(bytes);
  if (sniffed) return sniffed;
  const declared = declaredEncoding(bytes) ?? "utf-8";
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  if (/^(utf-?(8|16|32)|ucs-?[24]|unicode|(us-)?ascii)/.test(declared)) return "utf-8";
  if (isMultibyteUtf8(bytes) && /^(iso.?8859|latin|l\d|windows-125|cp125|koi8)/.test(declared)) {
    throw new GdaError(
      "file_error",
      `Cannot read "${file}": it declares the encoding ${declared.toUpperCase()}, but its bytes ` +
        'look like UTF-8. Declare encoding="UTF-8" if they are, or convert the file',
    );
  }
  return declared;
}

/** Decodes an XML file, in the encoding that {@link xmlEncoding} finds. */
export function decodeXml(bytes: Uint8Array, file: string): string {
  return decodeAs(bytes, xmlEncoding(bytes, file), file);
}

function isMultibyteUtf8(bytes: Uint8Array): boolean {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).length < bytes.length;
  } catch {
    return false;
  }
}

/** Finds lines and columns by binary search, so that positions cost no rescanning. */
function locator(
  text: string,
  file: string | undefined,
  firstLine: number,
): (offset: number) => Position {
  const starts = [0];
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => {
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    const line = low + firstLine;
    const column = offset - starts[low] + 1;
    return file === undefined ? { line, column } : { file, line, column };
  };
}

/** The library counts an error's offset in code points. */
function codeUnitOffset(text: string, codePoints: number): number {
  let offset = 0;
  for (let n = 0; n < codePoints; n++) offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  return offset;
}

/** Assignment would lose the name "__proto__". */
function put<T>(record: Record<string, T>, name: string, value: T): void {
  if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true });
}

const ATTRIBUTE = /([ \t\n]+)([^ \t\n=]+)[ \t\n]*=[ \t\n]*(?:"[^"]*"|'[^']*')/y;

interface Document {
  readonly text: string;
  readonly locate: (offset: number) => Position;
}

/** An element whose positions are worked out when they are asked for, which is mostly never. */
class Parsed implements XmlElement {
  readonly #start: number;
  readonly #document: Document;
  #attributePositions: Record<string, Position> | undefined;

  constructor(
    readonly name: string,
    readonly attributes: XmlElement["attributes"],
    readonly children: XmlElement["children"],
    readonly text: string,
    start: number,
    document: Document,
  ) {
    this.#start = start;
    this.#document = document;
  }

  get position(): Position {
    return this.#document.locate(this.#start);
  }

  get attributePositions(): Record<string, Position> {
    if (this.#attributePositions) return this.#attributePositions;
    const { text, locate } = this.#document;
    const positions: Record<string, Position> = {};
    ATTRIBUTE.lastIndex = this.#start + 1 + this.name.length;
    for (const _ in this.attributes) {
      const found = ATTRIBUTE.exec(text)!;
      put(positions, found[2], locate(found.index + found[1].length));
    }
    return this.#attributePositions = positions;
  }
}

/**
 * Parses a document and returns its root. A DOCTYPE is read only for the text entities that it
 * declares itself: nothing outside the text is ever loaded.
 *
 * @param source The document.
 * @param file Its path, for positions and errors.
 * @param limits Other limits than the default ones.
 */
export function parseXml(source: string, file?: string, limits: XmlLimits = {}): XmlElement {
  const { maxLength = 128 * 2 ** 20, maxDepth = 256, skippedLines = 0 } = limits;
  const subject = file === undefined ? "the XML" : `"${file}"`;
  if (source.length > maxLength) {
    throw new GdaError(
      "limit_exceeded",
      `Cannot read ${subject}: it is longer than the limit of ${maxLength} characters`,
    );
  }
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const locate = locator(text, file, skippedLines + 1);
  const errorAt = (code: ErrorCode, offset: number, message: string, cause?: unknown) => {
    const position = locate(offset);
    return new GdaError(code, `${formatPosition(position)}: ${message}`, { position, cause });
  };
  const tooDeep = `elements are nested deeper than the limit of ${maxDepth}`;
  // White space before the declaration is harmless, and usual in a template literal.
  const skipped = /^[ \t\n]+(?=<\?xml\s)/.exec(text)?.[0].length ?? 0;
  const body = text.slice(skipped);

  const document = { text, locate };
  let hasEntities = false;

  function convert(node: library.XmlElement, depth: number): XmlElement {
    const start = node.start + skipped;
    if (depth > maxDepth) throw errorAt("limit_exceeded", start, tooDeep);
    const attributes: Record<string, string> = {};
    for (const name in node.attributes) {
      const value = node.attributes[name];
      put(attributes, name, hasEntities ? finishAttribute(value) : value);
    }
    const children: XmlElement[] = [];
    let own = "";
    for (const child of node.children) {
      if (child instanceof library.XmlElement) children.push(convert(child, depth + 1));
      else if (child instanceof library.XmlText) own += child.text;
    }
    return new Parsed(
      node.name,
      attributes,
      children,
      hasEntities ? finishText(own) : own,
      start,
      document,
    );
  }

  let refusal: EntityError | undefined;
  try {
    const resolve = entityResolver(body);
    const { root } = library.parseXml(body, {
      includeOffsets: true,
      resolveUndefinedEntity(reference) {
        hasEntities = true;
        try {
          return resolve(reference.slice(1, -1));
        } catch (error) {
          if (!(error instanceof EntityError)) throw error;
          // Declining makes the library fail at the reference, which gives the position.
          refusal = error;
          return undefined;
        }
      },
    });
    return convert(root!, 1);
  } catch (cause) {
    if (cause instanceof library.XmlError) {
      const offset = skipped + codeUnitOffset(body, cause.pos);
      if (refusal) throw errorAt(refusal.code, offset, refusal.message);
      const reason = cause.message.replace(/ \(line \d+, column \d+\)\n.*/s, "");
      throw errorAt("syntax_error", offset, `not well-formed XML: ${reason}`, cause);
    }
    // The library recurses, so extreme nesting ends in a stack overflow before `convert` runs.
    if (cause instanceof RangeError) {
      throw new GdaError("limit_exceeded", `Cannot read ${subject}: ${tooDeep}`, { cause });
    }
    throw cause;
  }
}
