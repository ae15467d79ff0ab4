import type * as Ddl from "../../../statement/ddl/nodes.ts";
import { postgres } from "../../../statement/dialects/postgres.ts";
import type { QualifiedName } from "../../../statement/schema/model.ts";
import { keyOf, labelOf } from "../../../statement/schema/names.ts";
import { GdaError } from "../../../utils/errors.ts";
import { formerName } from "../../common/schema/ddl.ts";
import type { DraftStep } from "../../migrator.ts";
import { step } from "./context.ts";
import type { Facts } from "./facts.ts";
import { ddl } from "./names.ts";

/** An object that has been made again. */
export interface Remade {
  readonly object: QualifiedName;
  /** Its key in `Facts.access`, from before any rename. */
  readonly key: string;
  /** How ALTER names it. */
  readonly reference: Ddl.ObjectReference & { readonly type: Ddl.ObjectType };
  /** How GRANT names it: `TABLE book`. */
  readonly target: string;
  /** Whether it still has a column that had grants. */
  readonly hasColumn?: (name: string) => boolean;
}

function roleName(role: string | undefined): string {
  return role === undefined ? "PUBLIC" : postgres.quoteIdentifierIfNeeded(role);
}

/** Gives an object that was made again the owner and the grants that it had, and no others. */
export function accessSteps(
  { object, key, reference, target, hasColumn }: Remade,
  facts: Facts,
): DraftStep[] {
  const access = facts.access.get(key);
  if (!access) return [];
  const { owner, explicit } = access;
  const isTable = target.startsWith("TABLE");
  // All but tables are open to PUBLIC at first, and default privileges can open them further.
  const given = new Set([...facts.defaultGrantees, ...explicit && !isTable ? [undefined] : []]);
  given.delete(owner);
  if (!explicit && !isTable) given.delete(undefined);
  const grants = access.grants.filter(({ grantee, column }) =>
    grantee !== owner && (column === undefined || hasColumn?.(column) !== false)
  );
  const groups = Map.groupBy(
    grants,
    ({ grantee, grantable }) => `${roleName(grantee)}${grantable ? " WITH GRANT OPTION" : ""}`,
  );
  return [
    ...given.size === 0
      ? []
      : [`REVOKE ALL ON ${target} FROM ${[...given].map(roleName).join(", ")}`],
    ...[...groups].map(([whom, list]) => {
      const what = list.map(({ privilege, column }) =>
        column === undefined ? privilege : `${privilege} (${ddl.name(column)})`
      );
      return `GRANT ${what.join(", ")} ON ${target} TO ${whom}`;
    }),
    ...owner === facts.role ? [] : [
      ddl.print({
        kind: "alter",
        ...reference,
        actions: [{ kind: "set_owner", owner: { name: owner } }],
      }),
    ],
  ].map((sql) => step(object, `restore access to ${object.name}`, sql));
}

/** Gives a table or view that was made again what it had beyond the model, or refuses to lose that. */
export function attachmentSteps(
  from: QualifiedName,
  hasColumn: (name: string) => boolean,
  facts: Facts,
): DraftStep[] {
  return (facts.attachments.get(keyOf(formerName(from))) ?? []).flatMap(
    ({ label, sql, column }) => {
      if (sql === undefined) {
        throw new GdaError(
          "unsupported",
          `Cannot make "${labelOf(from)}" anew, as this change needs: it would lose ${label}. ` +
            "Take that away first, and put it back afterwards",
        );
      }
      return column === undefined || hasColumn(column) ? [step(from, `restore ${label}`, sql)] : [];
    },
  );
}
