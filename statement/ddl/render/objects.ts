import type * as Ddl from "../nodes.ts";
import { column, defaultValue } from "./columns.ts";
import { tableConstraint } from "./constraints.ts";
import { optionList, parameters, sequenceOptions, storage, tableOptions } from "./options.ts";
import { withData } from "./tables.ts";
import { block, keyword, lines, words, type Writer } from "./writer.ts";

export function createView(w: Writer, node: Ddl.CreateView): string {
  const traits = "a view's algorithm or security";
  if (node.ifNotExists && !node.materialized) w.need("CREATE VIEW IF NOT EXISTS");
  if (node.orReplace && node.materialized) throw w.lacks("OR REPLACE on a materialized view");
  const head = words(
    w.flag(node.alter, "ALTER VIEW AS", "ALTER") || "CREATE",
    w.flag(node.orReplace, "OR REPLACE on a view", "OR REPLACE"),
    w.clause(node.algorithm, traits, (algorithm) => `ALGORITHM = ${keyword(algorithm)}`),
    w.definer(node.definer),
    w.clause(node.security, traits, (security) => `SQL SECURITY ${keyword(security)}`),
    w.flag(node.temporary, "a temporary view", "TEMPORARY"),
    w.flag(node.recursive, "RECURSIVE"),
    w.flag(node.materialized, "a materialized view", "MATERIALIZED"),
    "VIEW",
    node.ifNotExists && "IF NOT EXISTS",
    w.object(node.name),
    node.columns?.length && w.names(node.columns),
    w.clause(node.method, "a table access method", (method) => `USING ${w.word(method)}`),
    storage(w, node.storage),
    w.clause(node.tablespace, "TABLESPACE", (name) => `TABLESPACE ${w.name(name)}`),
    "AS",
  );
  return [
    head,
    w.query(node.query),
    w.clause(node.checkOption, "WITH CHECK OPTION", (how) => `WITH ${keyword(how)} CHECK OPTION`),
    withData(w, node.withData),
  ].filter(Boolean).join("\n");
}

export function refreshView(w: Writer, node: Ddl.RefreshView): string {
  w.need("a materialized view");
  return words(
    "REFRESH MATERIALIZED VIEW",
    node.concurrently && "CONCURRENTLY",
    w.object(node.name),
    withData(w, node.withData),
  );
}

export function createSequence(w: Writer, node: Ddl.CreateSequence): string {
  w.need("a sequence");
  return words(
    "CREATE",
    w.flag(node.orReplace, "OR REPLACE"),
    node.temporary && "TEMPORARY",
    w.flag(node.unlogged, "UNLOGGED"),
    "SEQUENCE",
    node.ifNotExists && "IF NOT EXISTS",
    w.object(node.name),
    sequenceOptions(w, node.options),
    tableOptions(w, node.tableOptions),
  );
}

function typeDefinition(w: Writer, definition: Ddl.TypeDefinition): string {
  switch (definition.kind) {
    case "enum":
      return `AS ENUM (${definition.labels.map((label) => w.string(label)).join(", ")})`;
    case "composite":
      return `AS ${block(definition.attributes.map((attribute) => column(w, attribute)))}`;
    default:
      return words(definition.kind === "range" && "AS RANGE", parameters(w, definition.options));
  }
}

export function createType(w: Writer, { name, definition }: Ddl.CreateType): string {
  w.need("a type", "CREATE TYPE");
  return words("CREATE TYPE", w.object(name), definition && typeDefinition(w, definition));
}

export function createDomain(w: Writer, node: Ddl.CreateDomain): string {
  w.need("a domain");
  return lines(
    words(
      `CREATE DOMAIN ${w.object(node.name)} AS ${w.tree(node.type)}`,
      w.collate(node.collation),
      node.default && `DEFAULT ${defaultValue(w, node.default)}`,
    ),
    ...node.constraints?.map((constraint) => tableConstraint(w, constraint, {})) ?? [],
  );
}

export function createSchema(w: Writer, node: Ddl.CreateSchema): string {
  w.need("a schema");
  return words(
    "CREATE SCHEMA",
    node.ifNotExists && "IF NOT EXISTS",
    node.name !== undefined && w.name(node.name),
    w.clause(node.authorization, "a schema's owner", (role) => `AUTHORIZATION ${w.role(role)}`),
  );
}

export function createDatabase(w: Writer, node: Ddl.CreateDatabase): string {
  w.need("a database");
  return words(
    "CREATE",
    w.flag(node.orReplace, "OR REPLACE"),
    "DATABASE",
    w.flag(node.ifNotExists, "IF NOT EXISTS on a database, user or routine", "IF NOT EXISTS"),
    w.name(node.name),
    optionList(w, node.options),
  );
}

export function createExtension(w: Writer, node: Ddl.CreateExtension): string {
  w.need("an extension");
  return words(
    "CREATE EXTENSION",
    node.ifNotExists && "IF NOT EXISTS",
    w.name(node.name),
    node.schema !== undefined && `WITH SCHEMA ${w.name(node.schema)}`,
    node.version !== undefined && `VERSION ${w.string(node.version)}`,
    node.cascade && "CASCADE",
  );
}

export function createCollation(w: Writer, node: Ddl.CreateCollation): string {
  w.need("a collation object", "CREATE COLLATION");
  return words(
    "CREATE COLLATION",
    node.ifNotExists && "IF NOT EXISTS",
    w.object(node.name),
    node.from ? `FROM ${w.object(node.from)}` : parameters(w, node.options ?? []),
  );
}

export function policyTerms(w: Writer, { roles, using, check }: Ddl.PolicyTerms): string {
  return lines(
    roles?.length && `TO ${w.roles(roles)}`,
    using && `USING (${w.tree(using)})`,
    check && `WITH CHECK (${w.tree(check)})`,
  );
}

export function createPolicy(w: Writer, node: Ddl.CreatePolicy): string {
  w.need("a policy");
  return lines(
    words(
      `CREATE POLICY ${w.name(node.name)} ON ${w.object(node.table)}`,
      node.as && `AS ${keyword(node.as)}`,
      node.command && `FOR ${keyword(node.command)}`,
    ),
    policyTerms(w, node),
  );
}

export function createRule(w: Writer, node: Ddl.CreateRule): string {
  w.need("a rule");
  const commands = node.commands.map((command) => w.code(command));
  const action = commands.length > 1 ? `(${commands.join("; ")})` : commands[0] ?? "NOTHING";
  return lines(
    words("CREATE", node.orReplace && "OR REPLACE", "RULE", w.name(node.name), "AS"),
    `ON ${keyword(node.event)} TO ${w.object(node.table)}`,
    node.where && `WHERE ${w.tree(node.where)}`,
    words("DO", node.instead && "INSTEAD", action),
  );
}
