import { mentionsColumn } from "../../../statement/compare/sql_text.ts";
import { postgres } from "../../../statement/dialects/postgres.ts";
import { joinedName } from "../../../statement/schema/from_ddl/implied_names.ts";
import type { Constraint, Index, QualifiedName, Table } from "../../../statement/schema/model.ts";
import { DdlWriter } from "../../common/schema/ddl.ts";

/** Prints PostgreSQL's statements. The migrator's sessions read strings in the standard way. */
export const ddl: DdlWriter = new DdlWriter(postgres);

/** The name that the server gives to something of a table, if it is free. */
export function impliedName(table: string, columns: readonly string[], label: string): string {
  const name = [table, ...columns, label].join("_");
  return name.length <= 21 ? name : joinedName(table, columns.join("_"), label);
}

const LABELS = {
  primary: "pkey",
  unique: "key",
  exclusion: "excl",
  foreign: "fkey",
  check: "check",
};

/** The name that the server gives to a constraint or index on these columns, if it is free. */
export function impliedPartName(
  table: string,
  part: Constraint | Index,
  columns: readonly string[],
): string {
  const label = "kind" in part ? LABELS[part.kind] : "idx";
  const named = label === "pkey" || (label === "check" && columns.length !== 1) ? [] : columns;
  return impliedName(table, named, label);
}

/** {@link impliedPartName}, from the columns that the part uses. */
export function impliedNameOf(
  part: Constraint | Index,
  table: QualifiedName & { columns?: Table["columns"] },
): string {
  const columns = "expression" in part
    ? (table.columns ?? []).map(({ name }) => name).filter((name) =>
      mentionsColumn(part.expression, [name], postgres)
    )
    : "parts" in part
    ? part.parts.map(({ column }) => column ?? "expr")
    : part.columns;
  return impliedPartName(table.name, part, columns);
}

/** An object's name as a string that can be cast to `regclass`. */
export function literalName(name: QualifiedName): string {
  return postgres.quoteString(ddl.path(name));
}

/** The default that draws from a sequence, as the server writes it. */
export function nextval(sequence: QualifiedName): string {
  return `nextval(${literalName(sequence)}::regclass)`;
}

/** The tables that a table takes its columns from. */
export function parentsOf(table: Table): readonly QualifiedName[] {
  return table.partitionOf ? [table.partitionOf] : table.inherits ?? [];
}
