import { inDependencyOrder } from "../../../statement/compare/mentions.ts";
import {
  either,
  isKept,
  type Pair,
  type SchemaDiff,
  type TablePair,
} from "../../../statement/compare/pairs.ts";
import type * as Ddl from "../../../statement/ddl/nodes.ts";
import type { Column, QualifiedName, Settings, Table } from "../../../statement/schema/model.ts";
import { keyOf, labelOf } from "../../../statement/schema/names.ts";
import { objectName, optionNodes } from "../../../statement/schema/to_ddl.ts";
import { formerName, freeName } from "../../common/schema/ddl.ts";
import { Preflight } from "../../common/schema/preflight.ts";
import type { DataRules } from "../../common/schema/table_data.ts";
import type { DraftStep, Hazard } from "../../migrator.ts";
import { previewOf } from "./conversions.ts";
import type { Facts } from "./facts.ts";
import { holderMentions, Impact } from "./impact.ts";
import { ddl, impliedName, parentsOf } from "./names.ts";
import { Types } from "./types.ts";

/** What the parts of the planner share. */
export class Context {
  readonly impact: Impact;
  readonly types: Types;
  readonly rules: DataRules;
  readonly preflight: Preflight;
  /** The keys of the tables that others inherit from or are partitions of. */
  readonly parents: ReadonlySet<string>;
  /** The keys of the relations and types that exist after the plan. */
  readonly #lasting: ReadonlySet<string>;
  readonly #tables: ReadonlyMap<string, TablePair>;
  readonly #taken = new Map<string | undefined, Set<string>>();
  readonly #aside = new Map<string, QualifiedName>();

  constructor(
    readonly diff: SchemaDiff,
    readonly facts: Facts,
    readonly online: boolean,
    remade: ReadonlySet<string>,
  ) {
    this.impact = new Impact(diff, facts.defaultSchema, remade);
    this.types = new Types(diff, facts.defaultSchema);
    this.rules = {
      ddl,
      source: (table) => `${table.partitionBy ? "" : "ONLY "}${ddl.path(formerName(table))}`,
      stored: (value, column) => previewOf(value, column, this.types),
      remade: (column) => this.impact.loses(holderMentions(column)),
      numbers: (column) => this.types.hasDefault(column.type.native!),
      foresees: (sql, columns) =>
        !this.impact.recomputes(sql) && !columns.some((pair) => this.#misreads(sql, pair)),
    };
    this.preflight = new Preflight(diff, this.rules);
    this.#tables = new Map(diff.tables.map((pair) => [keyOf(either(pair)), pair]));
    this.parents = new Set([...diff.from.tables, ...diff.to.tables].flatMap(parentsOf).map(keyOf));
    const { to } = diff;
    this.#lasting = new Set(
      [...to.tables, ...to.views, ...to.types ?? [], ...to.sequences ?? []].map(keyOf),
    );
    for (const { tables, views, types = [], sequences = [] } of [diff.from, diff.to]) {
      for (const item of [...tables, ...views, ...types, ...sequences]) {
        const parts = [
          ..."constraints" in item ? item.constraints : [],
          ..."indexes" in item && item.indexes || [],
        ];
        for (const { name } of [item, ...parts]) {
          if (name) this.#namesIn(item.schema).add(name.toLowerCase());
        }
      }
    }
  }

  /** Preflight sees renamed labels by their old names, and converted ones as text, in its order. */
  #misreads(sql: string, pair: Pair<Column>): boolean {
    const was = pair.from && this.types.stored(pair.from.type.native!, "from").user;
    if (was?.kind === "enum" && was.labels.some(({ renamedFrom }) => renamedFrom !== undefined)) {
      return true;
    }
    const asText = !isKept(pair) || this.impact.isRetyped(pair) || pair.to.fill !== undefined;
    return asText && this.types.stored(pair.to!.type.native!, "to").user !== undefined &&
      /[<>]|between|least|greatest/i.test(sql.replaceAll("<>", ""));
  }

  #namesIn(schema: string | undefined): Set<string> {
    return this.#taken.get(schema) ?? this.#taken.set(schema, new Set()).get(schema)!;
  }

  /** A name that nothing in a schema has, before or after the plan. */
  freeName(schema: string | undefined, wanted: string): string {
    const taken = this.#namesIn(schema);
    return freeName(
      taken.has(wanted.toLowerCase()) ? impliedName(wanted, [], "new").slice(0, 60) : wanted,
      taken,
    );
  }

  /** The name that an object has while its replacement takes over. */
  aside(object: QualifiedName): QualifiedName {
    const key = keyOf(object);
    if (!this.#aside.has(key)) {
      const name = this.freeName(object.schema, impliedName("gda", [object.name], "old"));
      this.#aside.set(key, { schema: object.schema, name });
    }
    return this.#aside.get(key)!;
  }

  /** A table's pair, by its new name. */
  table(name: QualifiedName): TablePair | undefined {
    return this.#tables.get(keyOf(name));
  }

  /** Whether a relation or type of this name exists after the plan. */
  declares(name: QualifiedName): boolean {
    return this.#lasting.has(keyOf(name));
  }

  /** The tables, parents before their children. */
  byDepth(): TablePair[] {
    return inDependencyOrder(
      this.diff.tables,
      (pair) => parentsOf(either(pair)).flatMap((name) => this.table(name) ?? []),
    );
  }

  /** The parents that a table has both before and after. */
  lastingParents({ from, to }: TablePair): TablePair[] {
    const before = new Set(from && parentsOf(from).map(keyOf));
    return (to ? parentsOf(to) : []).filter((name) => before.has(keyOf(name)))
      .flatMap((name) => this.table(name) ?? []);
  }

  /** Whether a partition that is dropped has its rows copied with those of a table above it. */
  movesWithParent(table: Table): boolean {
    const pair = this.table(table)!;
    const parent = pair.to
      ? this.lastingParents(pair)[0]
      : table.partitionOf && this.table(table.partitionOf);
    if (!table.partitionOf || !parent?.from || !this.impact.isDropped(parent)) return false;
    return parent.to !== undefined || this.movesWithParent(parent.from);
  }

  /** Whether a table drops a column that one of its children keeps, so that it drops only its own. */
  handsOver(parent: TablePair, column: string): boolean {
    const has = ({ to }: TablePair): boolean => !!to?.columns.some(({ name }) => name === column);
    return this.parents.has(keyOf(either(parent))) && !has(parent) &&
      this.diff.tables.some((child) => has(child) && this.lastingParents(child).includes(parent));
  }

  /** A table's parents, their parents and so on, on one side of the plan. */
  ancestors(table: Table, side: "from" | "to"): Table[] {
    const found = new Set([table]);
    for (const each of found) {
      for (const name of parentsOf(each)) found.add(this.table(name)?.[side] ?? table);
    }
    return [...found].slice(1);
  }
}

/** A step on an object. */
export function step(
  object: QualifiedName,
  reason: string,
  sql: string,
  extra: Partial<DraftStep> = {},
): DraftStep {
  return { sql, object: labelOf(object), reason, ...extra };
}

/** A step's hazards, as an `extra`. */
export function risking(...hazards: Hazard[]): Partial<DraftStep> {
  return { hazards };
}

/** COMMENT ON, if the comment changes. */
export function commentSteps(
  object: QualifiedName,
  reference: Ddl.ObjectReference & { readonly type: Ddl.ObjectType },
  from: string | undefined,
  to: string | undefined,
): DraftStep[] {
  if ((from || undefined) === (to || undefined)) return [];
  const sql = ddl.print({ kind: "comment", ...reference, comment: to || null });
  return [step(object, `comment on ${reference.type} ${reference.name.name}`, sql)];
}

/** How COMMENT ON names a column or constraint. */
export function memberOf(
  type: Ddl.ObjectType,
  name: string,
  table: QualifiedName,
): Ddl.ObjectReference & {
  readonly type: Ddl.ObjectType;
} {
  return { type, name: { name }, table: objectName(table) };
}

/** The SET and RESET that turn one list of parameters into another. */
export function parameterChanges(
  from: Settings = {},
  to: Settings = {},
): { kind: "set_parameters" | "reset_parameters"; options: Ddl.Option[] }[] {
  const set = optionNodes(
    Object.fromEntries(Object.entries(to).filter(([name, value]) => from[name] !== value)),
  );
  const reset = Object.keys(from).filter((name) => !Object.hasOwn(to, name)).map((name) => ({
    name,
  }));
  return [
    ...set ? [{ kind: "set_parameters" as const, options: set }] : [],
    ...reset.length > 0 ? [{ kind: "reset_parameters" as const, options: reset }] : [],
  ];
}
