const CONTROLS: Readonly<Record<string, string>> = { b: "\b", n: "\n", r: "\r", t: "\t" };
const MYSQL: Readonly<Record<string, string>> = {
  ...CONTROLS,
  0: "\0",
  Z: "\x1a",
  // These two keep their backslash, for LIKE.
  "%": "\\%",
  _: "\\_",
};

/** The content of a MySQL string whose backslashes escape. */
export function unescapeMysql(body: string, quote: string): string {
  return body.replace(
    quote === "'" ? /\\([^])|''/g : /\\([^])|""/g,
    (_, char?: string) => char === undefined ? quote : MYSQL[char] ?? char,
  );
}

function codePoint(hex: string): string {
  const code = parseInt(hex, 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
}

const C_ESCAPE =
  /((?:\\[0-7]{1,3}|\\x[\da-fA-F]{1,2})+)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\([^])|''/g;

/** The content of a PostgreSQL `E'…'` string. */
export function unescapeC(body: string): string {
  return body.replace(C_ESCAPE, (_, bytes?: string, u4?: string, u8?: string, char?: string) => {
    if (bytes !== undefined) {
      // Octal and hex escapes are bytes, and several may make one character.
      const codes = bytes.split("\\").slice(1)
        .map((code) => code[0] === "x" ? parseInt(code.slice(1), 16) : parseInt(code, 8));
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(codes));
    }
    if (u4 ?? u8) return codePoint((u4 ?? u8)!);
    if (char === undefined) return "'";
    return char === "f" ? "\f" : char === "v" ? "\v" : CONTROLS[char] ?? char;
  });
}

/** The content of a `U&'…'` string or `U&"…"` name. */
export function unescapeUnicode(body: string, escape: string): string {
  const mark = `\\u${escape.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return body.replace(
    new RegExp(`${mark}(?:([\\da-fA-F]{4})|\\+([\\da-fA-F]{6})|${mark})`, "g"),
    (_, u4?: string, u6?: string) => (u4 ?? u6) ? codePoint((u4 ?? u6)!) : escape,
  );
}
