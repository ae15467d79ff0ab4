import { connect } from "../../connect.ts";
import { exactName, parseDdl, renderDdl } from "../../statement/ddl/mod.ts";
import type { Dialect } from "../../statement/dialects/mod.ts";
import { splitScript } from "../../statement/split_script.ts";
import { equal, ok } from "../support/assert.ts";
import type { Engine } from "../support/engines.ts";
import { snapshot } from "./snapshot.ts";

/** Prints a statement from its node, asserting that the result parses to the same node. */
export function reprint(text: string, dialect: Dialect): string | undefined {
  const node = parseDdl(text, dialect);
  if (!node) return undefined;
  const sql = renderDdl(node, dialect);
  // A bare keyword is printed in quotes, which is the same name.
  const exact = (tree: unknown) =>
    JSON.parse(JSON.stringify(tree, (_, part) => part?.bare ? exactName(part, dialect) : part));
  equal(exact(parseDdl(sql, dialect)), exact(node), `${text}\nwas printed as\n${sql}`);
  return sql;
}

/** Asserts that statements build the same schema as written and as printed from their nodes. */
export async function assertSameSchema(
  engine: Engine,
  script: string,
  print: (text: string, dialect: Dialect) => string | undefined = (text, dialect) =>
    reprint(text, dialect) ?? ok(false, `Not read as DDL: ${text}`) as never,
  runs: (keywords: readonly string[]) => boolean = () => true,
): Promise<void> {
  const schemas = [];
  for (const printed of [false, true]) {
    await using scratch = await engine.scratch();
    await using db = await connect(scratch.url);
    await using one = await db.reserve();
    for (const { kind, text, keywords } of splitScript(script, one.dialect)) {
      if (kind !== "sql" || !runs(keywords)) continue;
      const sql = (printed && print(text, one.dialect)) || text;
      await one.execute(sql, undefined, { verbatim: true }).catch((cause) => {
        throw new Error(`${printed ? "The printed" : "The written"} statement failed: ${sql}`, {
          cause,
        });
      });
    }
    schemas.push(await snapshot(one, engine.family));
  }
  const [written, printed] = schemas;
  equal(
    printed.filter((line) => !written.includes(line)),
    written.filter((line) => !printed.includes(line)),
  );
  equal(printed.length, written.length);
}
