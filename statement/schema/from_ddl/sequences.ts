/** Sequences, and the ones that serial and identity columns own without declaring them. */

import type * as Ddl from "../../ddl/nodes.ts";
import type { QualifiedName } from "../model.ts";
import { compact } from "../names.ts";
import { columnTypeOf, isSerial } from "../types.ts";
import { applyCounting, typeOf } from "./definitions.ts";
import { type Column, type Draft, type Sequence, type Table, update } from "./draft.ts";
import { joinedName } from "./implied_names.ts";
import { spell } from "./sql_text.ts";

/** Whether a column is a PostgreSQL serial. */
export function hasSerial(draft: Draft, column: Column): boolean {
  return draft.rules.numbering === "identity" && isSerial(column.type.native);
}

/** The name that the engine gives to the sequence of a column. */
export function sequenceNameOf(draft: Draft, table: Table, column: Column): string {
  return joinedName(table.name, column.name, "seq", draft.rules.nameBytes);
}

/** A serial column as what it stands for: an integer whose default draws on a sequence. */
export function serialParts(
  draft: Draft,
  table: Table,
  column: Column,
): Pick<Column, "type" | "default"> {
  const sequence = spell(draft, {
    schema: table.schema,
    name: sequenceNameOf(draft, table, column),
  });
  return {
    type: columnTypeOf(column.type.kind, draft.dialect),
    default: `nextval(${draft.dialect.quoteString(sequence)}::regclass)`,
  };
}

/** Declares the sequence of a serial column, before a change that the word `serial` cannot say. */
export function expandSerial(draft: Draft, table: Table, column: Column): Sequence | undefined {
  if (!hasSerial(draft, column)) return undefined;
  const { kind } = column.type;
  Object.assign(column, serialParts(draft, table, column));
  return draft.sequences.add(compact<Sequence>({
    schema: table.schema,
    name: sequenceNameOf(draft, table, column),
    type: (kind === "smallint" || kind === "integer") && kind,
    ownedBy: { table: table.name, column: column.name },
  }));
}

/** Keeps the name of a column's sequence through a rename of the column or its table. */
export function pinSequence(draft: Draft, table: Table, column: Column): void {
  expandSerial(draft, table, column);
  if (column.identity) column.identity.sequence ??= sequenceNameOf(draft, table, column);
}

/** The serial or identity column whose sequence has a name. */
export function sequenceOwner(
  draft: Draft,
  name: Ddl.ObjectName,
): { table: Table; column: Column } | undefined {
  for (const wanted of draft.candidates(name)) {
    for (const table of draft.tables) {
      const column = table.schema === wanted.schema &&
        table.columns.find((each) =>
          (each.identity || hasSerial(draft, each)) &&
          (each.identity?.sequence ?? sequenceNameOf(draft, table, each)) === wanted.name
        );
      if (column) return { table, column };
    }
  }
}

/** A sequence that is declared, or that a serial column implies. */
export function findSequence(draft: Draft, name: Ddl.ObjectName): Sequence | undefined {
  const declared = draft.sequences.find(name);
  const owner = !declared && sequenceOwner(draft, name);
  return owner ? expandSerial(draft, owner.table, owner.column) : declared;
}

/** The sequences that belong to a table, or to one of its columns. */
export function ownedSequences(draft: Draft, table: QualifiedName, column?: string): Sequence[] {
  return [...draft.sequences].filter(({ schema, ownedBy }) =>
    schema === table.schema && ownedBy?.table === table.name &&
    (column === undefined || ownedBy.column === column)
  );
}

/** Applies the options of CREATE SEQUENCE or ALTER SEQUENCE. */
export function configureSequence(
  draft: Draft,
  sequence: Sequence,
  options: Ddl.SequenceOptions = {},
): void {
  applyCounting(sequence, options);
  if (options.type) {
    const { kind } = typeOf(draft, options.type);
    update(sequence, { type: (kind === "smallint" || kind === "integer") && kind });
  }
  if (options.ownedBy === null) delete sequence.ownedBy;
  if (!options.ownedBy) return;
  const table = draft.tables.need(options.ownedBy.table);
  const column = draft.column(table, draft.name(options.ownedBy.column));
  sequence.ownedBy = { table: table.name, column: column.name };
}

/** CREATE SEQUENCE. */
export function createSequence(draft: Draft, node: Ddl.CreateSequence): void {
  const name = draft.declared(node.name);
  const existing = draft.sequences.get(name);
  if (node.temporary || (existing && node.ifNotExists)) return;
  if (existing && node.orReplace) draft.sequences.delete(existing);
  const renamedFrom = draft.hintsFor(node)?.renamedFrom;
  const sequence = draft.sequences.add(compact<Sequence>({ ...name, renamedFrom }));
  configureSequence(draft, sequence, node.options);
}
