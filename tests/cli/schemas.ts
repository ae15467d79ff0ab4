/** Names that mean something in HTML, XML or Mermaid. */
export const ODD_NAMES = [
  "</script><b>bold</b>",
  "say \"hi\" & 'bye'",
  "a%%b {c} |d| \\e #1; *f*",
  "direction LR",
  "顧客 テーブル",
  "e0",
  "PK",
];

/** A table for each odd name, with a column, a comment and a key that have it too. */
export const ODD_SQL = ODD_NAMES.map((name, at) => {
  const [id, last] = [name, ODD_NAMES.at(at - 1)!].map((it) => `"${it.replaceAll('"', '""')}"`);
  return `CREATE TABLE ${id} (id int PRIMARY KEY, ${id} int ${at > 0 ? `REFERENCES ${last}` : ""});
    COMMENT ON TABLE ${id} IS '${name.replaceAll("'", "''")}';
    COMMENT ON COLUMN ${id}.${id} IS '<!-- <script>';`;
}).join("\n");

/** A schema in which every third table has keys to earlier ones. */
export function manyTables(count: number): string {
  return Array.from({ length: count }, (_, at) => {
    const columns = Array.from({ length: at % 7 }, (_, n) => `field_${at}_${n} varchar(40)`);
    const parents = at % 3 === 0 && at > 0 ? [at % 9, 3 * Math.floor(at / 12)] : [];
    const keys = parents.map((parent, n) => `parent_${n} int REFERENCES stream_${parent}_position`);
    return `CREATE TABLE stream_${at}_position (${["id int PRIMARY KEY", ...keys, ...columns]});`;
  }).join("\n");
}
