// The public API as text. `deno task api` writes it to api.txt, after a change that only adds.

import { COMMANDS } from "../../cli/commands.ts";
import manifest from "../../deno.json" with { type: "json" };
import { execute, ROOT } from "../cli/support.ts";

export const SNAPSHOT = new URL("api.txt", import.meta.url);

// deno-lint-ignore no-explicit-any
type Node = any;

const list = (items: Node[] = [], show: (item: Node) => string, glue = ", ") =>
  items.map(show).join(glue);

function generics(params: Node[] = []): string {
  const one = ({ name, constraint, default: usual }: Node) =>
    name + (constraint ? ` extends ${type(constraint)}` : "") + (usual ? ` = ${type(usual)}` : "");
  return params.length > 0 ? `<${list(params, one)}>` : "";
}

function parameter(node: Node): string {
  if (node.kind === "assign") {
    return parameter({ ...node.left, optional: true, tsType: node.left.tsType ?? node.tsType });
  }
  return `${node.kind === "rest" ? "..." : ""}_${node.optional ? "?" : ""}: ${type(node.tsType)}`;
}

function signature({ typeParams, params, returnType, tsType }: Node): string {
  return `${generics(typeParams)}(${list(params, parameter)}): ${type(returnType ?? tsType)}`;
}

function members(def: Node): string[] {
  const open = (items: Node[] = []) =>
    items.filter(({ accessibility }) => accessibility !== "private");
  const named = (it: Node) =>
    `${it.isStatic ? "static " : ""}${it.kind === "setter" ? "set " : ""}${it.name}${
      it.optional ? "?" : ""
    }`;
  return [
    ...open(def.constructors).map((it) => `new${signature(it)}`),
    ...open(def.callSignatures).map(signature),
    ...open(def.indexSignatures).map((it) => `[]${signature(it)}`),
    ...open(def.properties).map((it) => `${named(it)}: ${type(it.tsType)}`),
    ...open(def.methods).map((it) => named(it) + signature(it.def ?? it.functionDef ?? it)),
  ];
}

/** Anything that has no form below prints as its kind and the types inside it. */
function type(node: Node): string {
  if (node === undefined || node === null) return "void";
  if (typeof node !== "object") return `${node}`;
  const { kind, value, repr } = node;
  if (kind === "keyword") return value;
  if (kind === "literal") return value.kind === "string" ? JSON.stringify(value.string) : repr;
  if (kind === "typeRef") {
    return value.typeName + (value.typeParams?.length ? `<${list(value.typeParams, type)}>` : "");
  }
  if (kind === "union" || kind === "intersection") {
    return `(${list(value, type, kind === "union" ? " | " : " & ")})`;
  }
  if (kind === "array") return `${type(value)}[]`;
  if (kind === "parenthesized") return type(value);
  if (kind === "typeOperator") return `${value.operator} ${type(value.tsType)}`;
  if (kind === "fnOrConstructor") return signature(value);
  if (kind === "typeLiteral") return `{ ${members(value).join("; ")} }`;
  const inside = Object.entries(value ?? node).filter(([key]) =>
    !/^(location|jsDoc|repr|resolution)$/.test(key)
  );
  return `${kind ?? ""}[${list(inside, ([, each]) => type(each))}]`;
}

function linesOf(name: string, { kind, def }: Node): string[] {
  if (kind === "function") return [`function ${name}${signature(def)}`];
  if (kind === "variable") return [`const ${name}: ${type(def.tsType)}`];
  if (kind === "namespace" || kind === "reference") return [`${kind} ${name}`];
  const head = `${kind} ${name}${generics(def.typeParams)}`;
  if (kind === "typeAlias") {
    const choices = def.tsType.kind === "union" ? def.tsType.value : [def.tsType];
    return choices.map((each: Node) => `${head} ${choices.length > 1 ? "|" : "="} ${type(each)}`);
  }
  const parents = [def.extends ?? []].flat().map((each) => `${head} extends ${type(each)}`);
  return [head, ...parents, ...members(def).map((member) => `${name}.${member}`)];
}

/** One line for each export, member, choice of a union, command and flag. */
export async function publicApi(): Promise<string[]> {
  const entries = Object.entries(manifest.exports);
  const { stdout, stderr } = await execute([
    Deno.execPath(),
    "doc",
    "--json",
    ...entries.map(([, file]) => file),
  ], { cwd: ROOT });
  if (!stdout) throw new Error(stderr);
  const modules = Object.entries<Node>(JSON.parse(stdout).nodes);
  const lines = new Set<string>();
  for (const [entry, file] of entries) {
    const [, { symbols }] = modules.find(([url]) =>
      url === new URL(`../../${file}`, import.meta.url).href
    )!;
    for (const { name, declarations } of symbols) {
      for (
        const declaration of declarations.filter((it: Node) => it.declarationKind !== "private")
      ) {
        lines.add(`export ${entry} ${name}`);
        if (declaration.kind !== "reference") {
          linesOf(name, declaration).forEach((line) => lines.add(line));
        }
      }
    }
  }
  for (const [name, { load }] of COMMANDS) {
    lines.add(`gda ${name}`);
    for (const [flag, kind] of Object.entries((await load()).OPTIONS)) {
      lines.add(`gda ${name} --${flag} (${kind})`);
    }
  }
  return [...lines].sort();
}

if (import.meta.main) await Deno.writeTextFile(SNAPSHOT, `${(await publicApi()).join("\n")}\n`);
