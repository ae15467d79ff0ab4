import type { Dialect } from "../statement/dialects/types.ts";
import { childPath, type Route } from "./route.ts";
import { childrenOf, isUsed, usedNodes } from "./spec.ts";
import { type Block, blockAt, maxSize } from "./store.ts";
import type { OperationNode } from "./types.ts";

/** Whether a dialect uses all that a route goes through. */
export function isRouteUsed({ steps }: Route, dialect: Dialect): boolean {
  return steps.every(({ node }) => isUsed(node, dialect));
}

function childPaths(path: string, { type, last }: Route, size: number, dialect: Dialect): string[] {
  const { node, index } = last;
  if (type === "sequence" || type === "array_column") {
    return Array.from({ length: size }, (_, index) => `${path}/${index}`);
  }
  const own = index === undefined ? path : path.slice(0, path.lastIndexOf("/"));
  return usedNodes(childrenOf(node) ?? {}, dialect).map(([id]) => childPath(own, node, id, index));
}

/** Describes the node at a route, unless it lies in an item or row that does not exist. */
export function describeNode(
  root: Block,
  route: Route,
  path: string,
  dialect: Dialect,
): OperationNode | undefined {
  const { type, steps, last: { node, index } } = route;
  const lists = steps.slice(0, type === "array_column" ? -1 : undefined);
  const holder = blockAt(root, lists.slice(0, -1));
  const size = holder?.blocks.get(lists.at(-1)!.id)?.length ?? 0;
  if (!holder || (index ?? -1) >= size) return undefined;
  const cut = path.lastIndexOf("/");
  const holdsValues = !childrenOf(node);
  const info = {
    path,
    id: path.slice(cut + 1),
    type,
    name: node.name,
    description: node.description,
    required: node.required ??
      (node.fields ? Object.values(node.fields).some((field) => field.required) : !!node.min),
    parent: path.slice(0, cut) || undefined,
    children: childPaths(path, route, size, dialect),
    valueType: holdsValues ? node.type ?? "string" : undefined,
    default: node.default,
    choices: (node.choices ?? node.suggestions)?.slice(),
    secret: node.secret,
    ...(type === "sequence" || type === "array") &&
      { size, minSize: node.min ?? 0, maxSize: maxSize(node) },
  } satisfies OperationNode;
  return Object.fromEntries(
    Object.entries(info).filter(([, value]) => value !== undefined),
  ) as typeof info;
}
