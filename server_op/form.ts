import type { ObjectName } from "../statement/ddl/nodes.ts";
import type { Dialect } from "../statement/dialects/types.ts";
import { tokenize } from "../statement/lexer/lexer.ts";
import type { Raw } from "../statement/tree/mod.ts";
import { GdaError } from "../utils/errors.ts";
import { valueToText } from "../utils/values.ts";
import { type Engine, type OperationRules, operationRules } from "./engines.ts";
import { nameOf, qualifiedParts } from "./names.ts";
import { childPath } from "./route.ts";
import { childrenOf, isUsed, type Spec, type SpecNode } from "./spec.ts";
import { type Block, newBlock } from "./store.ts";
import type { OperationValue } from "./types.ts";
import { convert } from "./values.ts";

/**
 * Reads a block of values as a built-in spec has them for one engine. What the engine does not use
 * reads as unset, and what another spec stored is converted.
 */
export class Form {
  constructor(
    readonly engine: Engine,
    private readonly spec: Spec,
    private readonly block: Block,
    readonly pathOf: (id: string) => string = (id) => `/${id}`,
  ) {}

  get dialect(): Dialect {
    return this.engine.dialect;
  }

  get rules(): OperationRules {
    return operationRules(this.dialect);
  }

  #node(id: string): SpecNode | undefined {
    const node: SpecNode | undefined = this.spec[id];
    return node && isUsed(node, this.dialect) ? node : undefined;
  }

  /** The items of a sequence or the rows of an array. */
  list(id: string): Form[] {
    const node = this.#node(id);
    if (!node) return [];
    return (this.block.blocks.get(id) ?? []).map((block, index) =>
      new Form(
        this.engine,
        childrenOf(node)!,
        block,
        (child) => childPath(this.pathOf(id), node, child, index),
      )
    );
  }

  /** A parameter list. */
  group(id: string): Form {
    const pathOf = (child: string) => `${this.pathOf(id)}/${child}`;
    return this.list(id)[0] ?? new Form(this.engine, {}, newBlock({}), pathOf);
  }

  value(id: string): NonNullable<OperationValue> | undefined {
    const node = this.#node(id);
    const stored = this.block.values.get(id) ?? this.block.values.get(node?.alias ?? id);
    if (!node || stored === undefined || stored === null) return undefined;
    return convert(node, valueToText(stored), this.pathOf(id)) ?? undefined;
  }

  flag(id: string): boolean | undefined {
    return this.value(id) as boolean | undefined;
  }

  number(id: string): number | undefined {
    return this.value(id) as number | undefined;
  }

  text(id: string): string | undefined {
    const value = this.value(id);
    return value === undefined ? undefined : valueToText(value);
  }

  /** One of the spec's choices, as DDL nodes spell it. */
  choice<T extends string>(id: string): T | undefined {
    return this.text(id)?.toLowerCase() as T | undefined;
  }

  fault(id: string, reason: string, cause?: unknown): GdaError {
    return new GdaError("invalid_value", `Cannot use ${this.pathOf(id)}: ${reason}`, { cause });
  }

  required(id: string): string {
    const text = this.text(id);
    if (text === undefined) throw this.fault(id, "it has no value");
    return text;
  }

  /** What `read` makes of a value's text. Its errors name the path. */
  read<T>(id: string, read: (text: string) => T): T {
    const text = this.required(id);
    try {
      return read(text);
    } catch (error) {
      throw error instanceof GdaError ? this.fault(id, error.message, error) : error;
    }
  }

  name(id: string): string {
    return this.read(id, (text) => nameOf(text, this.engine));
  }

  optionalName(id: string): string | undefined {
    return this.value(id) === undefined ? undefined : this.name(id);
  }

  object(id: string): ObjectName {
    return this.read(id, (text) => {
      const [name, schema] = qualifiedParts(text).map((part) => nameOf(part, this.engine))
        .reverse();
      return { schema, name };
    });
  }

  /** An expression or query as written, once it is known to stay in its place in the statement. */
  sql(id: string, kind: "expression" | "query" = "expression"): Raw | undefined {
    if (this.value(id) === undefined) return undefined;
    return this.read(id, (text) => ({ kind: "raw", sql: fragment(text, kind, this.dialect) }));
  }
}

function fragment(text: string, kind: string, dialect: Dialect): string {
  const refuse = (found: string) =>
    new GdaError("syntax_error", `expected one ${kind}, found ${found}`);
  const tokens = tokenize(text, dialect, { parameters: false, comments: true }).slice(0, -1);
  while (tokens.at(-1)?.kind === "comment" || (kind === "query" && tokens.at(-1)?.key === ";")) {
    tokens.pop();
  }
  if (tokens.length === 0) throw refuse("none");
  let depth = 0;
  for (const { key } of tokens) {
    if (key === "(" || key === "[") depth++;
    else if (key === ")" || key === "]") depth--;
    const parts = key === ";" || (key === "," && depth === 0 && kind !== "query");
    if (depth < 0 || parts) throw refuse(`"${key}" after it`);
  }
  if (depth > 0) throw refuse("a bracket that is not closed");
  return text.slice(tokens[0].start, tokens.at(-1)!.end);
}
