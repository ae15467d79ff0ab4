import type { ErrorCode } from "../../utils/errors.ts";
import { resolveType } from "../../utils/type_names.ts";
import { compact } from "../schema/names.ts";
import type { Expression, Parameter } from "../tree/mod.ts";
import type { SchemaIndex } from "./schema_index.ts";
import type { Field } from "./scope.ts";
import type { InferredParameter, InferredType } from "./types.ts";
import { UNKNOWN, type Value } from "./value_types.ts";

/** A way in which a statement does not fit the schema. */
export interface Problem {
  /** The node that it is about. */
  readonly node: object;
  readonly code: ErrorCode;
  /** A sentence, with a lower-case start. */
  readonly message: string;
}

interface Use {
  readonly spec: Parameter;
  type: InferredType;
  /** Whether some place has a use for NULL, and whether some place refuses it. */
  wantsNull: boolean;
  refusesNull: boolean;
  list: boolean;
}

/** What one pass over a statement finds. */
export class Analysis {
  readonly problems: Map<object, Problem> = new Map();
  /** What each column's name stands for. */
  readonly fields: Map<object, Field> = new Map();
  /** What each `*` stands for, where all of that is known. */
  readonly stars: Map<object, readonly Field[]> = new Map();
  /** The queries that are certain to give one row. */
  readonly singleRows: Set<object> = new Set();
  /** The queries that aggregate their rows. */
  readonly aggregating: Set<object> = new Set();
  readonly #uses = new Map<string, Use>();

  constructor(readonly schema: SchemaIndex, private readonly nullable: readonly string[] = []) {}

  report(node: object, code: ErrorCode, message: string): void {
    if (!this.problems.has(node)) this.problems.set(node, { node, code, message });
  }

  #use(spec: Parameter): Use {
    const known = this.#uses.get(spec.name);
    if (known && (known.spec.type !== undefined || spec.type === undefined)) return known;
    const kind = spec.type === undefined ? undefined : resolveType(spec.type)?.kind;
    const type = kind ? { kind } : UNKNOWN;
    const wantsNull = this.nullable.includes(spec.name);
    const use = { wantsNull, refusesNull: false, list: false, ...known, spec, type };
    this.#uses.set(spec.name, use);
    return use;
  }

  /** A parameter as a value. */
  parameter(node: Parameter): Value {
    const { spec, type, wantsNull } = this.#use(node);
    if (spec.type !== undefined) return { type, nullable: spec.nullable };
    return { type, nullable: wantsNull || type.kind === "unknown", loose: type.kind === "unknown" };
  }

  /** Notes what an expression should be, in case it is a parameter. The first type given stands. */
  expect(
    node: Expression | undefined,
    type: InferredType,
    role?: "null" | "required" | "list",
  ): void {
    if (node?.kind === "collate") return this.expect(node.operand, type, role);
    // A cast gives its operand a type, but NULL passes through it.
    if (node?.kind === "cast" && role !== "list") return this.expect(node.operand, UNKNOWN, role);
    if (node?.kind === "case") {
      for (const { result } of node.branches) this.expect(result, type, role);
      return this.expect(node.else, type, role);
    }
    if (node?.kind !== "parameter") return;
    const use = this.#use(node);
    if (use.type.kind === "unknown") use.type = type;
    if (role === "null") use.wantsNull = true;
    if (role === "required") use.refusesNull = true;
    if (role === "list") use.list = true;
  }

  /** The parameters: the positional ones in their order, and the others as they were met. */
  parameters(): InferredParameter[] {
    const rank = ({ spec }: Use) => spec.positional ? Number(spec.name) : 0;
    return [...this.#uses.values()].sort((a, b) => rank(a) - rank(b)).map((use) => {
      const { name, positional, type, nullable } = use.spec;
      const { list, wantsNull, refusesNull } = use;
      return {
        ...compact<Omit<InferredParameter, "nullable">>({
          name,
          type: use.type,
          positional,
          list,
          optional: use.spec.default !== undefined,
        }),
        nullable: type === undefined ? nullable && wantsNull && !refusesNull : nullable,
      };
    });
  }
}
