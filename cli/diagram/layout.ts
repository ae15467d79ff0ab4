/** Places boxes and routes lines. Dagre arranges each linked group, and groups fill columns. */

import { Graph, layout as arrange } from "@dagrejs/dagre";

/** A size. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A size, at its top left corner. */
export interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** A line between two boxes, each end some way down from its box's top. */
export interface Wire {
  readonly from: number;
  readonly fromY: number;
  readonly to: number;
  readonly toY: number;
}

/** A horizontal stretch of a route. Curves join one to the next. */
export type Run = readonly [x1: number, x2: number, y: number];

/** Where all is. */
export interface Layout extends Size {
  readonly boxes: readonly Box[];
  readonly routes: readonly (readonly Run[])[];
}

interface Block extends Size {
  readonly boxes: Map<number, Box>;
  readonly routes: Map<number, Run[]>;
}

const GAP = 32;
const LANE = 8;
/** The straight part at each end of a line, which holds its mark. */
const STUB = 20;
const ASPECT = 1.15;
/** Past this many lines in a group, the better arrangements take too long. */
const MANY_WIRES = 1000;
/** A rank no higher than this is never split. */
const LOW_RANK = 1200;

/** The height at which things of these sizes fill a screen's shape. */
function heightFor(sizes: readonly Size[]): number {
  return Math.sqrt(
    sizes.reduce((sum, it) => sum + (it.width + 2 * GAP) * (it.height + GAP), 0) / ASPECT,
  );
}

/** The boxes that lines join, each group in rising order. */
function groupsOf(count: number, wires: readonly Wire[]): number[][] {
  const parents = Array.from({ length: count }, (_, at) => at);
  const root = (at: number): number => {
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  for (const { from, to } of wires) parents[root(from)] = root(to);
  return [...Map.groupBy(parents.keys(), root).values()];
}

/** Dagre's arrangement of a group: in ranks of its own choice, or in those that are given. */
function arranged(
  members: number[],
  sizes: readonly Size[],
  wires: [number, Wire][],
  ranks?: ReadonlyMap<number, number>,
): Graph {
  const ranker = ranks || wires.length > MANY_WIRES ? "tight-tree" : "network-simplex";
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", nodesep: GAP, edgesep: LANE, ranksep: 100, ranker });
  for (const at of members) graph.setNode(`${at}`, { ...sizes[at] });
  for (const [at, { from, to }] of wires) {
    const span = ranks ? ranks.get(to)! - ranks.get(from)! : 1;
    const [left, right] = span < 0 ? [to, from] : [from, to];
    if (from !== to) graph.setEdge(`${left}`, `${right}`, { minlen: Math.abs(span) }, `${at}`);
  }
  arrange(graph);
  return graph;
}

/** New ranks if any is too high, as when most tables refer to one: it is dealt into several. */
function spread(graph: Graph, members: number[], limit: number): Map<number, number> | undefined {
  const nodes = members.map((at) => ({ at, ...graph.node(`${at}`) })).sort((a, b) =>
    a.x - b.x || a.y - b.y
  );
  const columns = Map.groupBy(nodes, ({ x }) => x);
  const ranks = new Map<number, number>();
  let first = 0;
  for (const column of columns.values()) {
    const parts = Math.ceil(column.reduce((sum, it) => sum + it.height + GAP, 0) / limit);
    column.forEach(({ at }, index) => ranks.set(at, first + index % parts));
    first += Math.min(parts, column.length);
  }
  return first > columns.size ? ranks : undefined;
}

/** Closes the gaps that dagre leaves for straight lines. Each rank keeps its order. */
function compacted(graph: Graph): Graph {
  const nodes = graph.nodes().map((name) => graph.node(name));
  const centres = new Set(nodes.map(({ x }) => x));
  const lanes = graph.edges().flatMap((edge) => graph.edge(edge).points.slice(1, -1));
  const items: { x: number; y: number; height?: number }[] = [...nodes, ...lanes];
  const room = ({ height }: typeof items[0]): number => height === undefined ? LANE : height + GAP;
  const ranks = [...Map.groupBy(items.filter(({ x }) => centres.has(x)), ({ x }) => x).values()];
  const heights = ranks.map((rank) => rank.reduce((sum, it) => sum + room(it), 0));
  const height = graph.graph().height = Math.max(...heights);
  ranks.forEach((rank, at) => {
    let top = (height - heights[at]) / 2;
    for (const item of rank.sort((a, b) => a.y - b.y)) {
      item.y = (top += room(item)) - room(item) / 2;
    }
  });
  return graph;
}

function blockOf(
  members: number[],
  sizes: readonly Size[],
  wires: [number, Wire][],
  limit: number,
): Block {
  let graph = arranged(members, sizes, wires);
  const ranks = wires.length > MANY_WIRES ? undefined : spread(graph, members, limit);
  if (ranks) graph = compacted(arranged(members, sizes, wires, ranks));

  const boxes = new Map<number, Box>();
  /** How far each rank reaches to either side of its centre. */
  const reach = new Map<number, number>();
  for (const at of members) {
    const { x, y, width, height } = graph.node(`${at}`);
    boxes.set(at, { x: x - width / 2, y: y - height / 2, width, height });
    reach.set(x, Math.max(reach.get(x) ?? 0, width / 2));
  }
  const routes = new Map(wires.map(([at, { from, fromY, to, toY }]): [number, Run[]] => {
    const [a, b] = [boxes.get(from)!, boxes.get(to)!];
    const [y1, y2] = [a.y + fromY, b.y + toY];
    if (from === to) {
      const side = a.x + a.width;
      return [at, [[side, side + STUB, y1], [side + STUB, side, y2]]];
    }
    const [x1, x2] = [a.x + a.width / 2, b.x + b.width / 2];
    const way = Math.sign(x2 - x1);
    const half = (x: number): number => way * (reach.get(x) ?? 0);
    // Lines cross each rank level, in the lane that dagre left, and so pass under no box.
    const points: { x: number; y: number }[] = graph.edge(`${from}`, `${to}`, `${at}`)?.points ??
      graph.edge(`${to}`, `${from}`, `${at}`).points.toReversed();
    const lanes = points.slice(1, -1).filter(({ x }) => reach.has(x))
      .map(({ x, y }): Run => [x - half(x), x + half(x), y]);
    return [at, [
      [x1 + way * a.width / 2, x1 + half(x1) + way * STUB, y1],
      ...lanes,
      [x2 - half(x2) - way * STUB, x2 - way * b.width / 2, y2],
    ]];
  }));
  const loops = wires.some(([, { from, to }]) => from === to) ? 2 * STUB : 0;
  const { width, height } = graph.graph();
  return { width: width + loops, height, boxes, routes };
}

/** Lays out boxes: the linked groups, largest first, and then the others in their order. */
export function layOut(sizes: readonly Size[], wires: readonly Wire[]): Layout {
  const wiresFrom = Map.groupBy(wires.entries(), ([, { from }]) => from);
  const blocks = groupsOf(sizes.length, wires).map((members): Block => {
    const own = members.flatMap((at) => wiresFrom.get(at) ?? []);
    if (own.length > 0) {
      return blockOf(members, sizes, own, Math.max(LOW_RANK, 0.8 * heightFor(sizes)));
    }
    const size = sizes[members[0]];
    return { ...size, boxes: new Map([[members[0], { ...size, x: 0, y: 0 }]]), routes: new Map() };
  }).sort((a, b) => b.boxes.size - a.boxes.size);

  const limit = blocks.reduce((most, it) => Math.max(most, it.height), heightFor(blocks));
  const boxes: Box[] = [];
  const routes: Run[][] = [];
  let [left, top, right, bottom] = [GAP, GAP, GAP, GAP];
  // Narrow blocks stand side by side under a linked group, on a shelf as high as the highest.
  let [x, shelf] = [GAP, 0];
  /** The column's boxes, unless it has a linked group. They are given one width. */
  let loose: number[] | undefined = [];
  const endColumn = (): void =>
    loose?.forEach((at) => boxes[at] = { ...boxes[at], width: right - left });
  for (const block of blocks) {
    if (shelf > 0 && (loose || x + block.width > right)) {
      [x, top, shelf] = [left, top + shelf + GAP, 0];
    }
    if (top > GAP && top + block.height > limit + GAP) {
      endColumn();
      [left, x, top, shelf, loose] = [right + GAP, right + GAP, GAP, 0, []];
    }
    if (block.routes.size > 0) loose = undefined;
    loose?.push(...block.boxes.keys());
    for (const [at, box] of block.boxes) boxes[at] = { ...box, x: box.x + x, y: box.y + top };
    for (const [at, runs] of block.routes) {
      routes[at] = runs.map(([x1, x2, y]) => [x1 + x, x2 + x, y + top]);
    }
    [right, bottom] = [Math.max(right, x + block.width), Math.max(bottom, top + block.height)];
    [x, shelf] = [x + block.width + GAP, Math.max(shelf, block.height)];
  }
  endColumn();
  return { width: right + GAP, height: bottom + GAP, boxes, routes };
}
