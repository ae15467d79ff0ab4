import { either, isKept, type Pair, type TablePair } from "../../../statement/compare/pairs.ts";
import type * as Ddl from "../../../statement/ddl/nodes.ts";
import { postgres } from "../../../statement/dialects/postgres.ts";
import type {
  Constraint,
  Index,
  Key,
  QualifiedName,
  Table,
} from "../../../statement/schema/model.ts";
import { keyOf } from "../../../statement/schema/names.ts";
import { constraintNode, createIndexNode } from "../../../statement/schema/to_ddl.ts";
import { columnsUsedBy, textsOf } from "../../common/schema/preflight.ts";
import { describePart, partHazards, protects } from "../../common/schema/reasons.ts";
import { TableData } from "../../common/schema/table_data.ts";
import type { DataCheck, DraftStep } from "../../migrator.ts";
import { commentSteps, type Context, memberOf, risking, step } from "./context.ts";
import { textMentions } from "./impact.ts";
import { twinOf } from "./inheritance.ts";
import { ddl, impliedNameOf } from "./names.ts";
import { relation, type Unit } from "./order.ts";

type Part = Constraint | Index;

function isConstraint(part: Part): part is Constraint {
  return "kind" in part;
}

/** The parent's key or index that a partition's is attached to. */
function parentTwin(
  part: Part,
  table: Table,
  side: "from" | "to",
  context: Context,
): Part | undefined {
  const parent = table.partitionOf && context.table(table.partitionOf)?.[side];
  return parent && twinOf<Part>(part, isConstraint(part) ? parent.constraints : parent.indexes);
}

/** Whether a new table's constraint is written inside its CREATE TABLE. */
export function isInline(constraint: Constraint, table: Table, context: Context): boolean {
  return constraint.kind !== "foreign" && !constraint.notValid &&
    !parentTwin(constraint, table, "to", context);
}

function createSql(part: Part, table: QualifiedName, concurrently = false): string {
  return isConstraint(part)
    ? ddl.alter("table", table, {
      kind: "add_constraint",
      constraint: constraintNode(part, postgres),
    })
    : ddl.print({ ...createIndexNode(part, table, postgres), concurrently });
}

function dropSql(part: Part, table: QualifiedName, concurrently = false): string {
  const name = part.name ?? impliedNameOf(part, table);
  return isConstraint(part)
    ? ddl.alter("table", table, { kind: "drop_constraint", name })
    : ddl.drop("index", { schema: table.schema, name }, { concurrently });
}

function partComments(table: QualifiedName, to: Part, from?: Part): DraftStep[] {
  if (to.comment === from?.comment) return [];
  const name = to.name ?? impliedNameOf(to, table);
  const reference = isConstraint(to)
    ? memberOf("constraint", name, table)
    : { type: "index" as const, name: { schema: table.schema, name } };
  return commentSteps(table, reference, from?.comment, to.comment);
}

function indexNames(table: QualifiedName, part: Part): Unit["makes"] {
  return "parts" in part && part.name !== undefined
    ? [relation({ schema: table.schema, name: part.name })]
    : [];
}

/** For a new partition, the keys and indexes that match its parent's and have names of their own. */
export function namedTwinSteps(
  { to, constraints, indexes }: TablePair,
  context: Context,
): DraftStep[] {
  return [...constraints, ...indexes].flatMap(({ to: part }) =>
    part?.name !== undefined && parentTwin(part, to!, "to", context) &&
      part.name !== impliedNameOf(part, to!)
      ? [step(to!, `add ${describePart(part)}`, createSql(part, to!))]
      : []
  );
}

/** Builds a key or index, or checks a constraint, while writes go on. */
function onlineSteps(
  part: Part & { name: string },
  table: Table,
  checks: readonly DataCheck[],
): DraftStep[] | undefined {
  const reason = `add ${describePart(part)}`;
  const { name } = part;
  if (!isConstraint(part)) {
    return [step(table, reason, createSql(part, table, true), { alone: true, checks })];
  }
  if (part.kind === "exclusion" || part.notValid || part.notEnforced) return undefined;
  if (part.kind === "check" || part.kind === "foreign") {
    return [
      step(table, reason, createSql({ ...part, notValid: true }, table), {
        checks,
        ...risking("breaks_clients"),
      }),
      step(
        table,
        `validate ${describePart(part)}`,
        ddl.alter("table", table, { kind: "validate_constraint", name }),
        { alone: true },
      ),
    ];
  }
  const { kind: _, ...shape } = part as Key;
  const node = constraintNode(
    { kind: part.kind, name, parts: [], deferrable: part.deferrable },
    postgres,
  ) as Ddl.KeyConstraint;
  return [
    step(
      table,
      `build the index of ${describePart(part)}`,
      createSql({ ...shape, unique: true }, table, true),
      { alone: true, checks },
    ),
    step(
      table,
      reason,
      ddl.alter("table", table, {
        kind: "add_constraint",
        constraint: { ...node, usingIndex: name },
      }),
    ),
  ];
}

/** A view that groups by a primary key cannot be made before it. */
function isGroupedBy(part: Part, table: QualifiedName, { diff, impact }: Context): boolean {
  return isConstraint(part) && part.kind === "primary" &&
    diff.views.some((pair) =>
      impact.isCreated(pair) && /\bGROUP\b/i.test(pair.to!.definition) &&
      textMentions(pair.to!.definition).some(({ name }) => name === table.name)
    );
}

/** The steps for one key, constraint or index of a materialized view or table. */
export function partUnits(
  pair: Pair<Part>,
  owner: QualifiedName,
  context: Context,
  {
    isNew = false,
    checks = [] as readonly DataCheck[],
    online = undefined as Table | undefined,
    drops = true,
    creates = true,
  } = {},
): Unit[] {
  const { from, to } = pair;
  const { impact } = context;
  if (isKept(pair) && !impact.isDropped(pair)) {
    const [was, name] = [pair.from.name ?? impliedNameOf(pair.from, owner), pair.to.name];
    const rename = name === undefined || was === name
      ? undefined
      : isConstraint(pair.to)
      ? ddl.alter("table", owner, { kind: "rename_constraint", name: was, to: name })
      : ddl.rename("index", { schema: owner.schema, name: was }, name);
    const validate = pair.changed &&
      ddl.alter("table", owner, { kind: "validate_constraint", name: name ?? was });
    return [
      {
        phase: "set_aside",
        makes: indexNames(owner, pair.to),
        removes: indexNames(owner, pair.from),
        steps: rename ? [step(owner, `rename ${describePart(pair.from)} to ${name}`, rename)] : [],
      },
      {
        phase: "online_foreign_keys",
        steps: validate
          ? [
            step(owner, `validate ${describePart(pair.to)}`, validate, { checks, alone: !!online }),
          ]
          : [],
      },
      { phase: "comments", steps: partComments(owner, pair.to, pair.from) },
    ];
  }
  const units: Unit[] = [];
  if (from && drops) {
    const foreign = isConstraint(from) && from.kind === "foreign";
    const concurrently = !!online && !isConstraint(from) &&
      (!!from.invalid || (!from.unique && pair.changed));
    const reason = `drop ${describePart(from)}${to ? " to make it again" : ""}`;
    units.push({
      phase: concurrently ? "online_drop" : foreign ? "drop_foreign_keys" : "drop_keys",
      removes: indexNames(owner, from),
      releases: [...textMentions(...textsOf(from)), ...foreign ? [relation(from.table)] : []],
      steps: [
        step(owner, reason, dropSql(from, owner, concurrently), {
          hazards: partHazards(pair),
          alone: concurrently,
        }),
      ],
    });
  }
  if (!to) return units;
  const foreign = isConstraint(to) && to.kind === "foreign";
  const named = online &&
    { ...to, name: to.name ?? context.freeName(owner.schema, impliedNameOf(to, owner)) };
  const gentle = named && onlineSteps(named, online, checks);
  const reason = `${pair.changed ? isConstraint(to) ? "add" : "create" : "restore"} ${
    describePart(to)
  }`;
  const hazards = isNew ? [] : [
    "blocks_writes" as const,
    ...protects(to) && pair.changed ? ["breaks_clients" as const] : [],
  ];
  return [...units, {
    phase: foreign
      ? context.online ? "online_foreign_keys" : "foreign_keys"
      : gentle && !isGroupedBy(to, owner, context)
      ? "online_keys"
      : "keys",
    makes: indexNames(owner, to),
    needs: [relation(owner), ...textMentions(...textsOf(to))],
    steps: !creates
      ? []
      : gentle ?? [step(owner, reason, createSql(to, owner), { hazards, checks })],
  }, { phase: "comments", steps: partComments(owner, named ?? to) }];
}

function tableKeyUnits(table: TablePair, context: Context): Unit[] {
  const { impact, preflight } = context;
  const owner = either(table);
  const pairs: Pair<Part>[] = [...table.constraints, ...table.indexes];
  const carried = table.from !== undefined && impact.isDropped(table) &&
    context.movesWithParent(table.from);
  if (!table.to && carried) {
    // It stays until its rows are copied, and the names of its indexes may be needed before that.
    return pairs.filter(({ from }) => !parentTwin(from!, owner, "from", context))
      .flatMap((pair) => partUnits(pair, owner, context));
  }
  if (!table.to) {
    // Its foreign keys would hold back the dropping of other tables, keys and types.
    return table.constraints
      .filter(({ from }) =>
        from?.kind === "foreign" && keyOf(from.table) !== keyOf(owner) &&
        impact.undermines(from, owner)
      )
      .flatMap((pair) => partUnits(pair, owner, context));
  }
  const isNew = impact.isCreated(table);
  const data = isKept(table) && !isNew ? new TableData(table, context.rules) : undefined;
  const online = context.online && data && !context.parents.has(keyOf(owner)) && !owner.partitionBy
    ? owner
    : undefined;
  const stays = isNew
    ? carried
    : context.lastingParents(table).length > 0 && table.from?.bound === table.to.bound;
  const moved = new Set(
    table.columns.filter(isKept).filter((it) =>
      it.changed && (impact.isRetyped(it) || data?.fill(it))
    ).map(({ to }) => to.name),
  );
  return pairs.flatMap((pair) => {
    const { from, to } = pair;
    const twin = to && parentTwin(to, owner, "to", context);
    const checks = data && to && !twin &&
        (pair.changed || (moved.size > 0 && columnsUsedBy(to, data).some((it) => moved.has(it))))
      ? preflight.violations(data, to)
      : [];
    // A partition's key comes and goes with its parent's, unless it has to have a name of its own.
    const creates = isNew
      ? !!to && !twin && !(isConstraint(to) && isInline(to, owner, context))
      : !twin || to!.name !== undefined;
    const drops = !from || !stays || !parentTwin(from, table.from!, "from", context);
    return partUnits(pair, owner, context, { isNew, checks, online, drops, creates });
  });
}

/** The steps for keys, constraints and indexes. A partition's come first, for its parent's to adopt. */
export function keyUnits(context: Context): Unit[] {
  return context.byDepth().reverse().flatMap((table) => tableKeyUnits(table, context));
}
