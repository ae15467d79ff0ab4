import { GdaError } from "../../../utils/errors.ts";
import { analyze } from "../../check/analyze.ts";
import { expandStars } from "../../check/normalize.ts";
import { parseQuery } from "../../parser/mod.ts";
import { renderDml } from "../../render/mod.ts";
import type { Draft, Table } from "./draft.ts";
import { refersTo } from "./sql_text.ts";

const STAR = /(select|distinct|[,.)])\s*\*|\btable\b/i;

/**
 * Spells out the `*` in the views of a table whose columns are about to change. A server fixes what
 * it stands for when the view is made, so a column that is added later is not in the view.
 */
export function fixStars(draft: Draft, table: Table): void {
  const { dialect } = draft;
  if (draft.rules.viewsBind === "text") return;
  for (const view of draft.views) {
    if (!STAR.test(view.definition) || !refersTo(draft, view.definition, "relation", table)) {
      continue;
    }
    const model = { dialect: dialect.name, tables: [...draft.tables], views: [...draft.views] };
    try {
      const { tree, analysis } = analyze(parseQuery(view.definition, dialect), model, dialect);
      if (analysis.stars.size > 0) {
        view.definition = renderDml(expandStars(tree, analysis), dialect);
      }
    } catch (error) {
      // A query that the parser does not know stays as it is written.
      if (!(error instanceof GdaError)) throw error;
    }
  }
}
