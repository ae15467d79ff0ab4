import type { Cursor, Draft } from "../../parser/cursor.ts";
import type * as Ddl from "../nodes.ts";
import { readColumn } from "./columns.ts";
import {
  after,
  choice,
  expectChoice,
  flag,
  ifNotExists,
  items,
  readCollation,
  readName,
  readObjectName,
  readRole,
  readRoles,
  readString,
  readVerbatim,
  readWord,
  some,
  tidy,
} from "./common.ts";
import { readConstraint } from "./constraints.ts";
import {
  readOptions,
  readParameters,
  readSequenceOptions,
  readStorage,
  readTableOptions,
} from "./options.ts";
import { readWithData } from "./tables.ts";
import { dataType, defaultClause, expression, parenthesisedExpression, query } from "./trees.ts";

/** What follows `VIEW`. */
export function readCreateView(c: Cursor, head: Partial<Ddl.CreateView>): Ddl.CreateView {
  return tidy({
    ...head,
    kind: "create_view",
    ifNotExists: ifNotExists(c),
    name: c.objectName(),
    columns: c.at("(") ? c.names() : undefined,
    method: after(c, "USING", readWord),
    storage: readStorage(c),
    tablespace: after(c, "TABLESPACE", readName),
    query: after(c, "AS", query) ?? c.fail("AS"),
    checkOption: c.acceptAny("WITH CHECK OPTION", "WITH CASCADED CHECK OPTION")
      ? "cascaded"
      : c.acceptAny("WITH LOCAL CHECK OPTION") && "local",
    withData: readWithData(c),
  });
}

export function readRefreshView(c: Cursor): Ddl.RefreshView {
  return tidy({
    kind: "refresh_view",
    concurrently: flag(c, "CONCURRENTLY"),
    name: c.objectName(),
    withData: readWithData(c),
  });
}

export function readCreateSequence(
  c: Cursor,
  head: Partial<Ddl.CreateSequence>,
): Ddl.CreateSequence {
  return tidy({
    ...head,
    kind: "create_sequence",
    ifNotExists: ifNotExists(c),
    name: c.objectName(),
    options: readSequenceOptions(c),
    tableOptions: readTableOptions(c),
  });
}

function typeDefinition(c: Cursor): Ddl.TypeDefinition | undefined {
  if (c.at("(")) return { kind: "base", options: readParameters(c) };
  if (!c.accept("AS")) return undefined;
  if (c.accept("ENUM")) return { kind: "enum", labels: items(c, readString) };
  if (c.accept("RANGE")) return { kind: "range", options: readParameters(c) };
  return { kind: "composite", attributes: items(c, readColumn) };
}

export function readCreateType(c: Cursor): Ddl.CreateType {
  return tidy({ kind: "create_type", name: c.objectName(), definition: typeDefinition(c) });
}

export function readCreateDomain(c: Cursor): Ddl.CreateDomain {
  const name = c.objectName();
  c.accept("AS");
  const domain: Draft<Ddl.CreateDomain> = { kind: "create_domain", name, type: dataType(c) };
  const constraints: (Ddl.CheckConstraint | Ddl.NotNullConstraint)[] = [];
  while (!c.atEnd) {
    if (c.at("CONSTRAINT") && /^(NULL|DEFAULT)$/.test(c.peek(2).key)) c.index += 2;
    if (c.accept("COLLATE")) domain.collation = readCollation(c);
    else if (c.accept("DEFAULT")) domain.default = defaultClause(c).default;
    else if (!c.accept("NULL")) {
      const key = c.peek(c.at("CONSTRAINT") ? 2 : 0).key;
      if (key !== "CHECK" && key !== "NOT") c.fail("CHECK, NOT NULL, DEFAULT or COLLATE");
      constraints.push(readConstraint(c) as Ddl.CheckConstraint | Ddl.NotNullConstraint);
    }
  }
  return tidy({ ...domain, constraints: some(constraints) });
}

export function readCreateSchema(c: Cursor): Ddl.CreateSchema {
  return tidy({
    kind: "create_schema",
    ifNotExists: ifNotExists(c),
    name: c.at("AUTHORIZATION") ? undefined : c.name(),
    authorization: after(c, "AUTHORIZATION", readRole),
  });
}

export function readCreateDatabase(c: Cursor, orReplace?: true): Ddl.CreateDatabase {
  const head = { orReplace, ifNotExists: ifNotExists(c), name: c.name() };
  c.accept("WITH");
  return tidy({ kind: "create_database", ...head, options: readOptions(c) });
}

export function readCreateExtension(c: Cursor): Ddl.CreateExtension {
  const node: Draft<Ddl.CreateExtension> = {
    kind: "create_extension",
    ifNotExists: ifNotExists(c),
    name: c.name(),
  };
  c.accept("WITH");
  for (;;) {
    if (c.accept("SCHEMA")) node.schema = c.name();
    else if (c.accept("VERSION")) node.version = readWord(c);
    else if (c.accept("CASCADE")) node.cascade = true;
    else return tidy(node);
  }
}

export function readCreateCollation(c: Cursor): Ddl.CreateCollation {
  return tidy({
    kind: "create_collation",
    ifNotExists: ifNotExists(c),
    name: c.objectName(),
    ...c.accept("FROM") ? { from: c.objectName() } : { options: readParameters(c) },
  });
}

export function readPolicyTerms(c: Cursor): Ddl.PolicyTerms {
  return tidy({
    roles: after(c, "TO", readRoles),
    using: after(c, "USING", parenthesisedExpression),
    check: after(c, "WITH CHECK", parenthesisedExpression),
  });
}

export function readCreatePolicy(c: Cursor): Ddl.CreatePolicy {
  return tidy({
    kind: "create_policy",
    name: c.name(),
    table: after(c, "ON", readObjectName) ?? c.fail("ON"),
    as: after(c, "AS", () => expectChoice(c, "PERMISSIVE", "RESTRICTIVE")),
    command: after(c, "FOR", () => expectChoice(c, "ALL", "SELECT", "INSERT", "UPDATE", "DELETE")),
    ...readPolicyTerms(c),
  });
}

function ruleCommands(c: Cursor): string[] {
  const command = () => readVerbatim(c, "a command", () => false);
  if (c.accept("NOTHING")) return [];
  if (!c.accept("(")) return [command()];
  const commands: string[] = [];
  while (!c.accept(")")) if (!c.accept(";")) commands.push(command());
  return commands;
}

export function readCreateRule(c: Cursor, orReplace?: true): Ddl.CreateRule {
  const name = c.name();
  c.expect("AS", "ON");
  const event = expectChoice(c, "SELECT", "INSERT", "UPDATE", "DELETE");
  c.expect("TO");
  const table = c.objectName();
  const where = after(c, "WHERE", () => expression(c, "DO"));
  c.expect("DO");
  const instead = choice(c, "INSTEAD", "ALSO") === "instead" || undefined;
  const commands = ruleCommands(c);
  return tidy({ kind: "create_rule", orReplace, name, event, table, where, instead, commands });
}
