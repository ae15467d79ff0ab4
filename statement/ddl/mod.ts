export type * from "./nodes.ts";
export { sourceOf, type Span, spanOf } from "./source.ts";
