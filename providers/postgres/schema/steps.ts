import { isKept, type SchemaDiff } from "../../../statement/compare/pairs.ts";
import { tokensOf } from "../../../statement/compare/sql_text.ts";
import type * as Ddl from "../../../statement/ddl/nodes.ts";
import { postgres } from "../../../statement/dialects/postgres.ts";
import type { QualifiedName } from "../../../statement/schema/model.ts";
import { keyOf } from "../../../statement/schema/names.ts";
import { formerName, inRenameOrder } from "../../common/schema/ddl.ts";
import type { DraftStep } from "../../migrator.ts";
import { commentSteps, Context, risking, step } from "./context.ts";
import type { Facts } from "./facts.ts";
import { keyUnits } from "./key_steps.ts";
import { ddl } from "./names.ts";
import { objectUnits, viewUnits } from "./object_steps.ts";
import { orderSteps, relation, type Unit } from "./order.ts";
import { sequenceUnits } from "./sequence_steps.ts";
import { tableUnits } from "./table_steps.ts";
import { addedLabels, typeUnits } from "./type_steps.ts";

function namespaceSteps({ diff, facts }: Context): DraftStep[] {
  const known = new Set([
    facts.defaultSchema,
    "pg_catalog",
    ...diff.to.schemas?.map(({ name }) => name) ?? [],
  ]);
  const createSchema = (name: string, ifNotExists: boolean): DraftStep =>
    step(
      { name },
      `create schema ${name}`,
      ddl.print({ kind: "create_schema", name, ifNotExists }),
    );
  return [
    ...diff.schemas.flatMap(({ from, to }) =>
      to
        ? [
          ...from ? [] : [createSchema(to.name, false)],
          ...commentSteps(
            to,
            { type: "schema", name: { name: to.name } },
            from?.comment,
            to.comment,
          ),
        ]
        : []
    ),
    ...diff.extensions.flatMap(({ from, to }) => {
      if (!to) return [];
      const { name, schema, version } = to;
      const alter = (action: Ddl.AlterAction): DraftStep =>
        step({ name }, `change extension ${name}`, ddl.alter("extension", { name }, action));
      const home = schema === undefined || known.has(schema) || schema === from?.schema
        ? []
        : [createSchema(schema, true)];
      if (from) {
        return [
          ...home,
          ...from.schema === schema
            ? []
            : [alter({ kind: "set_schema", schema: schema ?? facts.defaultSchema })],
          ...version === undefined || from.version === version
            ? []
            : [alter({ kind: "update_extension", version })],
        ];
      }
      const sql = ddl.print({
        kind: "create_extension",
        name,
        schema,
        version,
        ifNotExists: true,
        cascade: true,
      });
      return [...home, step({ name }, `create extension ${name}`, sql)];
    }),
  ];
}

function renameSteps(context: Context): DraftStep[] {
  const { diff } = context;
  const breaking = risking("breaks_clients");
  const { types = [], sequences = [], views, tables } = diff.from;
  const as = (
    type: Ddl.ObjectType,
    { schema, name, renamedFrom }: QualifiedName & { renamedFrom?: string },
  ) => ({ type, schema, name, renamedFrom });
  const objects = [
    ...types.map((type) => as(type.kind === "domain" ? "domain" : "type", type)),
    ...sequences.map((sequence) => as("sequence", sequence)),
    ...views.map((view) => as(view.materialized ? "materialized view" : "view", view)),
    ...tables.map((table) => as("table", table)),
  ];
  return [
    ...inRenameOrder(objects).map((item) =>
      step(
        item,
        `rename ${item.type} ${item.renamedFrom} to ${item.name}`,
        ddl.rename(item.type, formerName(item), item.name),
        breaking,
      )
    ),
    ...types.flatMap((type) =>
      inRenameOrder(type.kind === "enum" ? type.labels : []).map(({ name: to, renamedFrom }) => {
        const sql = ddl.alter("type", type, { kind: "rename_value", value: renamedFrom!, to });
        return step(type, `rename label ${renamedFrom} to ${to}`, sql, breaking);
      })
    ),
    ...tables.flatMap((table) =>
      inRenameOrder(table.columns).flatMap(({ name: to, renamedFrom }) => {
        const inherits = context.ancestors(table, "from").some(({ columns }) =>
          columns.some((it) => it.name === to)
        );
        const sql = ddl.alter("table", table, { kind: "rename_column", name: renamedFrom!, to });
        return inherits
          ? []
          : [step(table, `rename column ${renamedFrom} to ${to}`, sql, breaking)];
      })
    ),
  ];
}

function stepsOf(context: Context): DraftStep[] {
  const { tables, views } = context.diff;
  // A view that stood in for a renamed table goes before the table takes the name back.
  const renamed = new Set(
    tables.flatMap(({ from }) => from?.renamedFrom === undefined ? [] : keyOf(from)),
  );
  const freed = views.flatMap(({ from, to }) =>
    from && !to && renamed.has(keyOf(from)) ? relation(from) : []
  );
  const units: Unit[] = [
    { phase: "namespaces", steps: namespaceSteps(context) },
    { phase: "renames", steps: renameSteps(context), makes: freed },
    ...typeUnits(context),
    ...sequenceUnits(context),
    ...tableUnits(context),
    ...keyUnits(context),
    ...viewUnits(context),
    ...objectUnits(context),
  ];
  return orderSteps(units, context.facts.defaultSchema);
}

/** PostgreSQL's steps. */
export function planSteps(diff: SchemaDiff, facts: Facts, online: boolean): DraftStep[] {
  const steps = stepsOf(new Context(diff, facts, online, new Set()));
  if (online) return steps;
  // A label cannot be used in the transaction that adds it, unless its enum is made there too.
  const growing = diff.types.filter(isKept).filter((pair) => addedLabels(pair).length > 0);
  const others = growing.length === 0
    ? []
    : steps.filter(({ sql }) => !/^(ALTER TYPE|COMMENT)/.test(sql))
      .flatMap(({ sql }) => {
        const tokens = tokensOf(sql, postgres);
        return /^CREATE (OR REPLACE )?(FUNCTION|PROCEDURE)/.test(sql)
          ? tokens.filter((_, at) => tokens[at - 1]?.key !== "AS")
          : tokens;
      });
  const used = growing.filter((pair) =>
    others.some((token, at) =>
      token.kind === "string"
        ? addedLabels(pair).some((label) =>
          token.value === label || (/^[{(]/.test(token.value) && token.value.includes(label))
        )
        : token.value === pair.to.name && others[at - 2]?.key === "TEXT"
    )
  );
  if (used.length === 0) return steps;
  return stepsOf(new Context(diff, facts, online, new Set(used.map(({ to }) => keyOf(to)))));
}
