import { GdaError, messageOf } from "../../utils/errors.ts";
import type { Name, ObjectName } from "../ddl/common_nodes.ts";
import { type Dialect, type DialectName, getDialect } from "../dialects/mod.ts";
import { tokenize } from "../lexer/lexer.ts";
import type { ParameterSpec } from "../lexer/token.ts";
import { Cursor, lowerCase } from "../parser/cursor.ts";
import { parseDataType, parseExpression } from "../parser/mod.ts";
import { parseStatement } from "../parser/statements.ts";
import { declaredForm } from "../render/parameters.ts";
import { statement, writeQuery } from "../render/statements.ts";
import type { Expression, Query, StatementNode, TableExpression, TableRef } from "../tree/mod.ts";
import { ISOLATION_LEVELS, OPERATORS, ours, TRANSACTION_TYPES } from "./names.ts";
import { statementJson } from "./write.ts";

// The JSON becomes a loose tree, which is printed and parsed again: only what the parser itself
// would give comes out.

type Json = Record<string, unknown>;

const MAX_LEVELS = 500;

function refuse(reason: string): never {
  throw new GdaError("invalid_argument", `Cannot read the serialized statement: ${reason}`);
}

function object(value: unknown, what: string): Json {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Json;
  return refuse(`${what} must be an object`);
}

function array(value: unknown, what: string): unknown[] {
  return Array.isArray(value) ? value : refuse(`${what} must be an array`);
}

function text(value: unknown, what: string): string {
  return typeof value === "string" ? value : refuse(`${what} must be text`);
}

function optional<T>(value: unknown, read: (value: unknown) => T): T | undefined {
  return value === undefined || value === null ? undefined : read(value);
}

/** A key that is not understood may be a condition, so it is never passed over. */
function known(json: Json, keys: string): Json {
  const stray = Object.keys(json).find((key) => !keys.split(" ").includes(key));
  return stray === undefined ? json : refuse(`unknown key "${stray}"`);
}

function parsed(json: string | object): Json {
  if (typeof json !== "string") return object(json, "it");
  try {
    return object(JSON.parse(json), "it");
  } catch (cause) {
    if (cause instanceof GdaError) throw cause;
    return refuse(`it is not JSON (${messageOf(cause)})`);
  }
}

class Reader {
  #level = 0;
  #unnamed = 0;

  constructor(readonly dialect: Dialect) {}

  #nested<T>(read: () => T): T {
    if (++this.#level > MAX_LEVELS) {
      throw new GdaError(
        "limit_exceeded",
        "Cannot read the serialized statement: it is nested too deeply",
      );
    }
    const result = read();
    this.#level--;
    return result;
  }

  #names(value: unknown): Name[] {
    const c = new Cursor(text(value, "a name"), this.dialect);
    const names = [c.anyName()];
    while (names.length < 3 && c.accept(".")) names.push(c.anyName());
    return c.token.kind === "end" ? names : c.fail("the end of a name");
  }

  name = (value: unknown): Name => {
    const [name, more] = this.#names(value);
    return more === undefined ? name : refuse(`${JSON.stringify(value)} must be one name`);
  };

  objectName(value: unknown): ObjectName {
    const [name, schema, database] = this.#names(value).reverse();
    return { name, schema, database };
  }

  column = (value: unknown): Expression => {
    const [name, table, schema] = this.#names(value).reverse();
    return {
      kind: "column_ref",
      name,
      table: table === undefined ? undefined : { name: table, schema },
    };
  };

  parameter(json: Json): ParameterSpec {
    const spec = object(json.param_spec, "param_spec");
    const literal = optional(json.value, (value) => this.#default(text(value, "value")));
    const name = optional(spec.name, (value) => text(value, "a parameter's name"));
    return {
      name: name ?? String(++this.#unnamed),
      type: optional(spec.type, (value) => text(value, "type")),
      description: optional(spec.descr, (value) => text(value, "descr")),
      nullable: spec.nullok === true,
      positional: spec.positional === true || name === undefined,
      default: literal,
    };
  }

  #default(literal: string): ParameterSpec["default"] {
    const sign = literal[0] === "-" ? "-" : "";
    const [{ kind, value }, next] = tokenize(literal.slice(sign.length), this.dialect, {
      parameters: false,
    });
    const whole = next?.kind === "end" && (kind === "number" || (kind === "string" && !sign));
    return whole
      ? { kind, text: sign + value }
      : refuse("a parameter's default must be a string or a number");
  }

  #operation(json: Json): Expression {
    const operator = text(json.operator, "operator");
    const operands: Expression[] = [];
    while (`operand${operands.length}` in json) {
      operands.push(this.expression(json[`operand${operands.length}`]));
    }
    if (operands.length === 0 || operands.length !== Object.keys(json).length - 1) {
      refuse(`the operands of ${operator} must be numbered from 0`);
    }
    const [operand, ...rest] = operands;
    const negated = operator.includes("NOT ");
    const plain = operator.replace("NOT ", "");
    if (rest.length === 0 && /^(NOT|[-+~])$/.test(operator)) {
      return operator === "NOT" && operand.kind === "between" && !operand.negated
        ? { ...operand, negated: true }
        : { kind: "prefix", operator, operand };
    }
    if (rest.length === 0 && plain === "IS NULL") {
      return { kind: "is", operand, test: "NULL", negated };
    }
    if (rest.length === 2 && plain === "BETWEEN") {
      return { kind: "between", operand, low: rest[0], high: rest[1], negated };
    }
    if (rest.length === 1 && (plain === "LIKE" || plain === "ILIKE" || plain === "SIMILAR TO")) {
      return { kind: "pattern", operator: plain, operand, pattern: rest[0], negated };
    }
    if (plain === "IN") {
      if (rest.length !== 1 || rest[0].kind !== "subquery") {
        return { kind: "in", operand, list: rest, negated };
      }
      return { kind: "in", operand, query: rest[0].query, negated };
    }
    const symbol = ours(OPERATORS, operator) ??
      refuse(`unknown operator "${operator}" for ${operands.length} operands`);
    return { kind: "infix", operator: symbol, operands };
  }

  #uncast(json: Json): Expression {
    if (json.tree) return json.tree as Expression;
    if (json.param_spec) return { kind: "parameter", ...this.parameter(json) };
    if (json.operation) return this.#operation(object(json.operation, "operation"));
    if (json.select) return { kind: "subquery", query: this.query(json.select) };
    if (json.func) {
      const func = known(object(json.func, "func"), "function_name function_args");
      const items = array(func.function_args ?? [], "function_args").map(this.expression);
      const { name, schema } = this.objectName(func.function_name);
      const word = typeof name === "string" ? name : lowerCase(name.bare);
      if (word === "exists" && items[0]?.kind === "subquery") {
        return { kind: "exists", query: items[0].query };
      }
      return {
        kind: "call",
        name: word,
        schema,
        quoted: word !== lowerCase(word),
        arguments: items,
      };
    }
    if (json.case) {
      const { base_expr, body, else_expr } = known(
        object(json.case, "case"),
        "base_expr body else_expr",
      );
      const branches = array(body, "body").map((item) => object(item, "a branch"))
        .map((branch) => ({
          when: this.expression(branch.when),
          result: this.expression(branch.then),
        }));
      return {
        kind: "case",
        operand: optional(base_expr, this.expression),
        branches,
        else: optional(else_expr, this.expression),
      };
    }
    if (json.value === null) return { kind: "null_literal" };
    return json.value === "*"
      ? { kind: "star" }
      : parseExpression(text(json.value, "value"), this.dialect);
  }

  expression = (value: unknown): Expression => {
    const json = known(
      object(value, "an expression"),
      "value param_spec operation func select case cast sqlident tree",
    );
    const operand = this.#nested(() => this.#uncast(json));
    return json.cast
      ? { kind: "cast", operand, type: parseDataType(text(json.cast, "cast"), this.dialect) }
      : operand;
  };

  query(value: unknown): Query {
    const contents = object(object(value, "select").contents, "contents");
    return this.#nested(() =>
      this.statement("compount_type" in contents ? "COMPOUND" : "SELECT", contents)
    ) as Query;
  }

  #from(value: unknown): TableExpression[] {
    const from = known(object(value, "from"), "targets joins");
    const joins = new Map<number, Json>();
    for (const item of array(from.joins ?? [], "joins")) {
      const join = known(object(item, "a join"), "join_type join_pos on_cond using");
      if (joins.has(Number(join.join_pos))) refuse("two joins have one join_pos");
      joins.set(Number(join.join_pos), join);
    }
    const tables: TableExpression[] = [];
    let lastJoin = 0;
    for (const [at, join] of joins) {
      if (join.join_type !== "CROSS" || join.on_cond || join.using) {
        lastJoin = Math.max(lastJoin, at);
      }
    }
    array(from.targets, "targets").forEach((item, index) => {
      const target = known(object(item, "a target"), "expr table_name as");
      const expr = object(target.expr, "a target's expr");
      const alias = optional(target.as, this.name);
      const right: TableExpression = expr.select
        ? { kind: "derived_table", query: this.query(expr.select), alias }
        : expr.func
        ? { kind: "function_table", call: this.expression(expr), alias }
        : { kind: "table_ref", name: this.objectName(expr.value), alias };
      const join = index > 0 ? joins.get(index) : undefined;
      if (!join) return void tables.push(right);
      joins.delete(index);
      // libgda writes a comma as a cross join.
      if (index > lastJoin) return void tables.push(right);
      const natural = join.join_type === "NATURAL";
      tables.push({
        kind: "join",
        type: natural ? "INNER" : text(join.join_type, "join_type") as "INNER",
        natural,
        left: tables.pop()!,
        right,
        on: optional(join.on_cond, this.expression),
        using: optional(join.using, (names) => array(names, "using").map(this.name)),
      });
    });
    return joins.size === 0 ? tables : refuse("a join_pos names no target");
  }

  #select(json: Json): Query {
    known(json, "distinct distinct_on fields from where group_by having order_by limit offset");
    const order = (item: unknown): { expression: Expression; descending: boolean } => {
      const { expr, sort, collation } = known(object(item, "an order"), "expr sort collation");
      const operand = this.expression(expr);
      const expression: Expression = collation
        ? { kind: "collate", operand, collation: this.objectName(collation) }
        : operand;
      return { expression, descending: sort === "DESC" };
    };
    return {
      kind: "select",
      distinct: String(json.distinct) === "true",
      distinctOn: optional(json.distinct_on, (item) => [this.expression(item)]),
      columns: array(json.fields, "fields").map((item) => object(item, "a field"))
        .map((field) => ({
          expression: this.expression(field.expr),
          alias: optional(field.as, this.name),
        })),
      from: optional(json.from, (from) => this.#from(from)),
      where: optional(json.where, this.expression),
      groupBy: optional(
        json.group_by,
        (items) => array(items, "group_by").map((item) => ({ expression: this.expression(item) })),
      ),
      having: optional(json.having, this.expression),
      orderBy: optional(json.order_by, (items) => array(items, "order_by").map(order)),
      limit: optional(json.limit, this.expression),
      offset: optional(json.offset, this.expression),
    };
  }

  #write(type: string, json: Json): StatementNode {
    const table: TableRef = { kind: "table_ref", name: this.objectName(json.table) };
    const or = optional(
      json.on_conflict,
      (word) => text(word, "on_conflict").toUpperCase() as "REPLACE",
    );
    const columns = optional(json.fields, (names) => array(names, "fields").map(this.column));
    const where = optional(json.condition, this.expression);
    const row = (items: unknown): Expression[] => array(items, "a row").map(this.expression);
    if (type === "DELETE") {
      return known(json, "table condition") && { kind: "delete", tables: [table], where };
    }
    if (type === "INSERT") {
      known(json, "table fields values select on_conflict");
      const source: Query = json.select
        ? this.query(json.select)
        : { kind: "values", rows: array(json.values, "values").map(row) };
      return { kind: "insert", or, table, columns, source };
    }
    const values = row(known(json, "table fields expressions condition on_conflict").expressions);
    if (columns?.length !== values.length) refuse("fields and expressions must be of one length");
    return {
      kind: "update",
      or,
      tables: [table],
      set: columns.map((target, i) => ({ target, value: values[i] })),
      where,
    };
  }

  statement(type: string, json: Json): StatementNode {
    if (json.tree) return known(json, "tree").tree as StatementNode;
    if (type === "SELECT") return this.#select(json);
    if (type === "INSERT" || type === "UPDATE" || type === "DELETE") return this.#write(type, json);
    if (type === "COMPOUND") {
      const word = text(known(json, "compount_type select_stmts").compount_type, "compount_type");
      const queries = array(json.select_stmts, "select_stmts").map((item) => this.query(item));
      return {
        kind: "compound",
        operator: word.replace(/^A/, "") as "UNION",
        all: word[0] === "A",
        queries,
      };
    }
    if (!TRANSACTION_TYPES.includes(type)) refuse(`unknown stmt_type "${type}"`);
    const mode = optional(
      known(json, "trans_mode trans_name isol_level").trans_mode,
      (word) => text(word, "trans_mode").toUpperCase(),
    );
    const access = mode?.startsWith("READ_");
    return {
      kind: type.toLowerCase() as "begin",
      name: optional(json.trans_name, this.name),
      mode: access ? undefined : mode as "DEFERRED",
      readOnly: access ? mode === "READ_ONLY" : undefined,
      isolation: optional(
        json.isol_level,
        (word) => (ours(ISOLATION_LEVELS, word) ?? refuse("unknown isol_level")) as "SERIALIZABLE",
      ),
    };
  }
}

/** The contents that a text would be serialized with. */
function contentsOf(sql: string, dialect: Dialect): string {
  let tree: StatementNode | undefined;
  try {
    tree = parseStatement(sql, dialect);
  } catch (error) {
    if (!(error instanceof GdaError)) throw error;
  }
  return JSON.stringify(
    (statementJson(sql, tree, dialect) as { statement: Json }).statement.contents,
  );
}

/** The SQL that serialized JSON stands for. Its `sql` is kept only if it says what its contents do. */
export function readStatementJson(
  given: string | object,
  fallback: Dialect | DialectName | undefined,
): { text: string; dialect: Dialect } {
  const json = object(parsed(given).statement, '"statement"');
  const named = optional(json.dialect, (name) => text(name, "dialect"));
  const dialect = typeof fallback === "object" && fallback.name === named
    ? fallback
    : getDialect(named as DialectName ?? fallback);
  const type = text(json.stmt_type, "stmt_type");
  const reader = new Reader(dialect);
  const parameter = declaredForm(dialect);
  let sql: string;
  if (type === "UNKNOWN") {
    sql = array(json.contents, "contents").map((item) => object(item, "a chunk"))
      .map((chunk) =>
        chunk.param_spec ? parameter(reader.parameter(chunk)) : text(chunk.value, "value")
      ).join("");
  } else {
    const tree = reader.statement(type, object(json.contents, "contents"));
    const query = writeQuery(dialect, { parameter }, (p) => statement(p, tree));
    if (query.values.length > 0) refuse("a tree cannot carry values");
    parseStatement(sql = query.text, dialect);
  }
  if (typeof json.sql !== "string") return { text: sql, dialect };
  const contents = contentsOf(json.sql, dialect);
  const same = contents === contentsOf(sql, dialect) || contents === JSON.stringify(json.contents);
  return { text: same ? json.sql : sql, dialect };
}

/** The serialized statements of a batch. */
export function readBatchJson(given: string | object): object[] {
  return array(parsed(given).statements, '"statements"').map((item) => object(item, "a statement"));
}
