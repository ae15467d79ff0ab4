import { sameData } from "../../../statement/compare/data.ts";
import { either, type Pair } from "../../../statement/compare/pairs.ts";
import type { Column, Constraint, Index } from "../../../statement/schema/model.ts";
import type { Hazard } from "../../migrator.ts";

const KINDS: Readonly<Record<Constraint["kind"], string>> = {
  primary: "primary key",
  unique: "unique key",
  exclusion: "exclusion constraint",
  foreign: "foreign key",
  check: "check",
};

/** A constraint or index in words: `unique key book_isbn`, or `index on (title)`. */
export function describePart(part: Constraint | Index): string {
  const kind = "kind" in part ? KINDS[part.kind] : part.unique ? "unique index" : "index";
  if (part.name !== undefined) return `${kind} ${part.name}`;
  if ("expression" in part) return `${kind} (${part.expression})`;
  const columns = "parts" in part
    ? part.parts.map((it) => it.column ?? it.expression)
    : part.columns;
  return `${kind} on (${columns.join(", ")})`;
}

/** What happens to a constraint or index, in words. Nothing if it stays as it is. */
export function partChanges(pair: Pair<Constraint | Index>): string[] {
  const { from, to, changed } = pair;
  if (changed) return [`${from ? to ? "change" : "drop" : "add"} ${describePart(either(pair))}`];
  return from.name === to.name ? [] : [`rename ${describePart(from)} to ${to.name}`];
}

/** What happens to a column, in words. Nothing if it stays as it is. */
export function columnChanges({ from, to }: Pair<Column>): string[] {
  if (!from || !to) return [`${to ? "add" : "drop"} column ${(to ?? from)!.name}`];
  const differ = (...fields: (keyof Column)[]): boolean =>
    fields.some((field) => !sameData(from[field], to[field]));
  const change = (what: string, ...fields: (keyof Column)[]): string[] =>
    differ(...fields) ? [`change the ${what} of ${to.name}`] : [];
  return [
    ...differ("type") ? [`change ${to.name} from ${from.type.native} to ${to.type.native}`] : [],
    ...differ("notNull") ? [`make ${to.name} ${to.notNull ? "required" : "optional"}`] : [],
    ...change("default", "default", "onUpdate"),
    ...from.type.kind === to.type.kind ? change("collation", "collation", "charset") : [],
    ...change("expression", "generated", "stored"),
    ...change("numbering", "autoIncrement", "identity"),
    ...change("options", "options", "invisible", "onNull", "notNullName"),
    ...change("comment", "comment"),
  ];
}

/** Whether a constraint or index refuses some rows. */
export function protects(part: Constraint | Index): boolean {
  return "kind" in part || part.unique === true;
}

/** The hazards that a change to a column has on any engine. */
export function columnHazards({ from, to }: Pair<Column>): Hazard[] {
  if (!to) return ["breaks_clients"];
  const filledIn = (to.default ?? to.generated ?? to.autoIncrement) !== undefined;
  if (!from) return to.notNull && !filledIn ? ["breaks_clients"] : [];
  const breaks = (to.notNull && !from.notNull) || from.type.kind !== to.type.kind ||
    (to.notNull && !filledIn && from.default !== undefined);
  return [
    ...breaks ? ["breaks_clients" as const] : [],
    ...from.notNull && !to.notNull ? ["removes_protection" as const] : [],
  ];
}

/** The hazards that a change to a constraint or index has on any engine. */
export function partHazards({ from, to }: Pair<Constraint | Index>): Hazard[] {
  return from && protects(from) && !(to && protects(to)) ? ["removes_protection"] : [];
}
