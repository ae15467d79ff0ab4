/** Writes what SQL has no syntax for into a script, as `@renamed`, `@fill` and `@using` comments. */

import { type DdlStatement, exactName, parseDdl, spanOf } from "../../statement/ddl/mod.ts";
import type { Name, ObjectName } from "../../statement/ddl/nodes.ts";
import type { Dialect } from "../../statement/dialects/mod.ts";
import { tokenize } from "../../statement/lexer/lexer.ts";
import type { SchemaModel } from "../../statement/schema/model.ts";
import { readScript } from "../../statement/script.ts";
import { GdaError } from "../../utils/errors.ts";

interface Hinted {
  readonly schema?: string;
  readonly name?: string;
  readonly renamedFrom?: string;
  readonly fill?: string;
  readonly using?: string;
}

function hintsOf({ renamedFrom, fill, using }: Hinted): string[] {
  return [
    renamedFrom === undefined ? [] : `@renamed from="${renamedFrom.replaceAll('"', '""')}"`,
    fill === undefined ? [] : `@fill ${fill}`,
    using === undefined ? [] : `@using ${using}`,
  ].flat();
}

function refuse({ name }: Hinted, hint: string): never {
  throw new GdaError(
    "unsupported",
    `Cannot write the catalog as SQL: the script has no place for ${JSON.stringify(hint)} on ` +
      `"${name}". Remove it, or choose another format`,
  );
}

/** The records of a model that a statement declares, each with the offset at which it does. */
function declaredBy(
  node: DdlStatement,
  text: string,
  model: SchemaModel,
  dialect: Dialect,
): [number, Hinted | undefined][] {
  const named = <T extends Hinted>(records: readonly T[] = [], name: Name | undefined) =>
    name === undefined ? undefined : records.find((each) => each.name === exactName(name, dialect));
  const find = <T extends Hinted>(records: readonly T[] = [], { schema, name }: ObjectName) => {
    const wanted = schema === undefined ? undefined : exactName(schema, dialect);
    return named(records.filter((each) => each.schema === wanted), name) ??
      // The script leaves out the default schema, which the model may name.
      (wanted === undefined ? named(records, name) : undefined);
  };
  const { tables, views, types, sequences } = model;
  const part = (owner: ObjectName, element: { kind: string; name?: Name; indexName?: Name }) => {
    const { columns = [], constraints = [], indexes = [] } = find(tables, owner) ?? {};
    return named<Hinted>(
      element.kind === "column" ? columns : [...constraints, ...indexes],
      element.indexName ?? element.name,
    );
  };
  switch (node.kind) {
    case "create_table":
      return [
        [0, find(tables, node.name)],
        ...node.elements.map((
          each,
        ): [number, Hinted?] => [spanOf(each)!.start, part(node.name, each)]),
      ] as [number, Hinted | undefined][];
    case "alter":
      return node.actions.flatMap((action) =>
        "constraint" in action ? [[spanOf(action)!.start, part(node.name, action.constraint)]] : []
      );
    case "create_index":
      return [[0, named(find([...tables, ...views], node.table)?.indexes, node.name?.name)]];
    case "create_type": {
      const type = find(types, node.name);
      const strings = tokenize(text, dialect).filter(({ kind }) => kind === "string");
      const labels = type?.kind === "enum" ? type.labels : [];
      return [
        [0, type],
        ...labels.map((label, at): [number, Hinted] => [strings[at].start, label]),
      ];
    }
    case "create_domain":
      return [[0, find(types, node.name)]];
    case "create_sequence":
      return [[0, find(sequences, node.name)]];
    case "create_view":
    case "create_virtual_table":
      return [[0, find([...tables, ...views], node.name)]];
    default:
      return [];
  }
}

function comments(record: Hinted, indent: string): string {
  return hintsOf(record).map((hint) => {
    if (!/[\r\n\u2028\u2029]/.test(hint)) return `-- ${hint}\n${indent}`;
    return /\/\*|\*\//.test(hint) ? refuse(record, hint) : `/* ${hint} */\n${indent}`;
  }).join("");
}

/** The script for a model with its hints added. Losing one could turn a rename into a drop. */
export function withHints(script: string, model: SchemaModel, dialect: Dialect): string {
  const { tables, views, types = [], sequences = [] } = model;
  const pending = new Set<Hinted>([
    ...tables.flatMap((table) => [table, ...table.columns, ...table.constraints, ...table.indexes]),
    ...views.flatMap((view) => [view, ...view.indexes ?? []]),
    ...types.flatMap((type) => [type, ...type.kind === "enum" ? type.labels : []]),
    ...sequences,
  ].filter((record) => hintsOf(record).length > 0));

  let written = "";
  let done = 0;
  for (const { text, start } of readScript(script, dialect)) {
    if (pending.size === 0) break;
    const node = parseDdl(text, dialect, { lenient: true });
    for (const [offset, record] of node ? declaredBy(node, text, model, dialect) : []) {
      if (!record || !pending.delete(record)) continue;
      const at = start + offset;
      const lead = script.slice(script.lastIndexOf("\n", at - 1) + 1, at);
      // On a line of its own, a comment is about what follows it.
      written += script.slice(done, at) +
        (lead.trim() === "" ? comments(record, lead) : `\n  ${comments(record, "  ")}`);
      done = at;
    }
  }
  for (const record of pending) refuse(record, hintsOf(record)[0]);
  return written + script.slice(done);
}
