/** What rows can be read from. */
export type ImportFormat = "csv" | "json" | "ndjson" | "xml";

const EXTENSIONS: ReadonlyMap<string, { format: ImportFormat; delimiter?: string }> = new Map([
  ["csv", { format: "csv" }],
  ["tsv", { format: "csv", delimiter: "\t" }],
  ["json", { format: "json" }],
  ["ndjson", { format: "ndjson" }],
  ["jsonl", { format: "ndjson" }],
  ["xml", { format: "xml" }],
]);

/** The format that a file's extension names, in any letter case. */
export function formatOfPath(
  path: string | URL,
): { format: ImportFormat; delimiter?: string } | undefined {
  return EXTENSIONS.get(/\.(\w+)$/.exec(String(path))?.[1].toLowerCase() ?? "");
}
