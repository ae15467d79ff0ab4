/**
 * Numbers and dates as people write them. Each reader gives the plain spelling under one
 * convention, or `undefined` if the text cannot be read that way.
 *
 * @module
 */

/** A number's fraction follows a point or a comma; a date has its day or its month first. */
export type Convention = "." | "," | "dmy" | "mdy";

function numberPattern(decimal: string, group: string): RegExp {
  // Groups are of three digits, or as in India of two before the last three.
  const grouped = String
    .raw`[1-9]\d{0,2}(?:[${group} '’]\d{3})+|[1-9]\d?(?:[${group}]\d\d)+[${group}]\d{3}`;
  return new RegExp(
    String.raw`^([+-]?)(?=[${decimal}]?\d)(${grouped}|\d*)(?:[${decimal}](\d*))?(e[+-]?\d{1,4})?$`,
    "i",
  );
}

const NUMBERS = { ".": numberPattern(".", ","), ",": numberPattern(",", ".") };

/** A number with a decimal point and no grouping. */
export function plainNumber(text: string, decimal: "." | ","): string | undefined {
  const signed = text.replace(/[\uff0b-\uff19\u00a0\u2009\u202f]/g, (c) => c.normalize("NFKC"))
    .replace("\u2212", "-").replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
  const match = NUMBERS[decimal].exec(signed);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = ""] = match;
  const digits = whole.replace(/\D/g, "") || "0";
  return `${sign === "-" ? sign : ""}${digits}${fraction ? `.${fraction}` : ""}${exponent}`;
}

/** A plain number with its exponent worked in and no zeros at the end of its fraction. */
export function splitNumber(plain: string): { whole: string; fraction: string } {
  const [, sign, before, after = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.*))?$/i.exec(
    plain,
  )!;
  const point = before.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
  const cut = Math.max(0, point);
  let end = digits.length;
  while (end > cut && digits[end - 1] === "0") end--;
  return { whole: sign + (digits.slice(0, cut) || "0"), fraction: digits.slice(cut, end) };
}

const MONTHS = ("january february march april may june july august september october november " +
  "december").split(" ");
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const DATES = [
  String.raw`(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)`,
  String.raw`(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)`,
  String.raw`(?<first>\d\d?)([-/.]) ?(?<second>\d\d?)\2 ?(?<year>\d{4})`,
  String.raw`${DAY}\.?[-/ ]?(?<name>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4})`,
  String.raw`(?<name>[a-z]{3,9})\.?[-/ ]${DAY},?[-/ ](?<year>\d{4})`,
].map((date) =>
  new RegExp(
    String
      .raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?${date}(?:(?:T|,? +)(?<time>\d.*))?$`,
    "i",
  )
);

/** A time of day on the 24-hour clock. */
export function plainTime(text: string): string {
  const match = /^(0?[1-9]|1[0-2])(:[\d:.]+)?\s?([ap])\.?m\.?(.*)$/i.exec(text);
  if (!match) return text.replace(/ GMT$/, "Z");
  const [, hour, rest = ":00", half, zone] = match;
  const hours = Number(hour) % 12 + (half.toLowerCase() === "p" ? 12 : 0);
  return `${String(hours).padStart(2, "0")}${rest}${zone}`;
}

/** A date, and the time after it if there is one, in ISO 8601. Month names are English. */
export function plainDate(text: string, order: "dmy" | "mdy"): string | undefined {
  for (const pattern of DATES) {
    const parts = pattern.exec(text)?.groups;
    if (!parts) continue;
    const { year, name, first, second, time } = parts;
    const day = Number(parts.day ?? (order === "dmy" ? first : second));
    const month = name
      ? MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1
      : Number(parts.month ?? (order === "dmy" ? second : first));
    if (month < 1 || month > 12) return undefined;
    const date = [year, ...[month, day].map((part) => String(part).padStart(2, "0"))].join("-");
    return time ? `${date} ${plainTime(time)}` : date;
  }
  return undefined;
}
