/** Evens out what people write in several ways, in a model that has just been read. */

import type { SchemaModel, Table } from "../statement/schema/model.ts";
import { Directory, type Names } from "./directory.ts";
import { takeMarks } from "./foreign_keys.ts";
import type { Draft } from "./formats/fields.ts";
import { dialectOf } from "./formats/header.ts";

function respell(record: Draft, field: string | number, names: Names<string> | undefined): void {
  if (record[field] !== undefined) record[field] = names?.get(record[field]) ?? record[field];
}

/** Spells references as their targets are declared, since not every engine ignores case. */
function respellReferences(table: Table, directory: Directory): void {
  const columns = directory.columns(table);
  for (const each of [...table.constraints, ...table.indexes]) {
    if ("parts" in each) {
      for (const part of each.parts) respell(part, "column", columns);
      each.include?.forEach((_, at, list) => respell(list, at, columns));
    } else if (each.kind === "foreign") {
      const target = directory.find(each.table);
      if (target) Object.assign(each.table, { name: target.name });
      each.columns.forEach((_, at, list) => respell(list, at, columns));
      each.references.forEach((_, at, list) => respell(list, at, directory.columns(target)));
    }
  }
}

/** Changes the model in place, and gives it back. */
export function settle(model: SchemaModel): SchemaModel {
  takeMarks(model);
  for (const each of [...model.views, ...model.objects ?? []]) {
    const definition = each.definition.trimEnd();
    if (definition.endsWith(";")) Object.assign(each, { definition: definition.slice(0, -1) });
  }
  if (model.dialect === undefined) {
    const directory = new Directory(model, dialectOf(model));
    for (const table of model.tables) respellReferences(table, directory);
  }
  return model;
}
