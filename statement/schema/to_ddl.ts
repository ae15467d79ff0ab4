/**
 * From the schema model to DDL nodes. SQL text in the model must be in the target dialect.
 *
 * @module
 */

export { createSequenceNode, createTypeNode, createViewNode } from "./to_ddl/objects.ts";
export { objectName, optionNodes, raw, sequenceOptionsNode } from "./to_ddl/common.ts";
export { columnNode, defaultNode, identityNode } from "./to_ddl/columns.ts";
export { constraintNode, createIndexNode, inlineIndexNode } from "./to_ddl/keys.ts";
export { createTableNode, tableOptionNodes } from "./to_ddl/tables.ts";
