/** Statements that each print exactly as they are written here. */
const lines = (text: string): string[] => text.trim().split("\n").map((line) => line.trim());

export const shared: string[] = lines(`
  SELECT DISTINCT a, b AS c, t.* FROM s.t AS t WHERE a = 1 AND (b < 2 OR NOT (c IS NULL))
  SELECT a - (b - c), a - b - c, (a + b) * c, - -1, ~a, a % 2 FROM t
  SELECT (a = b) = c, a BETWEEN 1 AND 2, a NOT IN (1, 2), a NOT LIKE 'x!%' ESCAPE '!' FROM t
  SELECT CASE a WHEN 1 THEN 'it''s' ELSE NULL END, CAST(a AS decimal(10, 2)), X'0aff' FROM t
  SELECT * FROM a INNER JOIN b ON a.id = b.id LEFT JOIN (c CROSS JOIN d) ON TRUE NATURAL JOIN e RIGHT JOIN f USING (id)
  SELECT count(*), count(DISTINCT a) FROM t GROUP BY b, 2 HAVING sum(a) > 1 ORDER BY 1 DESC, b LIMIT 5 OFFSET 2
  SELECT sum(a) OVER (PARTITION BY b ORDER BY c ROWS BETWEEN 1 PRECEDING AND CURRENT ROW), max(a) OVER w FROM t WINDOW w AS (ORDER BY a)
  WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9) SELECT * FROM n
  SELECT (SELECT 1), EXISTS (SELECT 1), (a, b) IN (SELECT 1, 2) FROM (SELECT 1 UNION SELECT 2) AS s
  INSERT INTO t (a, b) VALUES (##a::int, :b), (1, CURRENT_TIMESTAMP)
  INSERT INTO t SELECT * FROM u
  UPDATE t SET a = a + 1, b = 5 /* name:"b" type:"int" descr:"B" nullok:true */ WHERE c = 1
  DELETE FROM t WHERE a IN (SELECT a FROM u)
  BEGIN
  ROLLBACK TO SAVEPOINT s
  RELEASE SAVEPOINT s
  CREATE INDEX i ON t (a DESC)
`);

export const own: Record<string, string[]> = {
  sqlite: lines(`
    SELECT a -> 'b' ->> 1, a GLOB 'x*', a IS NOT DISTINCT FROM b, a COLLATE nocase FROM t INDEXED BY i WHERE a IN ()
    SELECT count(*) FILTER (WHERE a > 1) FROM json_each(?) AS j FULL JOIN u ON TRUE ORDER BY 1 NULLS LAST
    INSERT OR IGNORE INTO t DEFAULT VALUES RETURNING *
    INSERT INTO t (a) VALUES (?2) ON CONFLICT (a) WHERE b DO UPDATE SET a = excluded.a WHERE c ON CONFLICT DO NOTHING
    UPDATE OR REPLACE t SET (a, b) = (SELECT 1, 2) FROM u WHERE t.a = u.a RETURNING a AS b
    BEGIN IMMEDIATE
  `),
  postgres: lines(`
    SELECT DISTINCT ON (a, b) ARRAY[1, 2], a[1][2:3], (a[1:2])[1], (f(x)).y, j #>> '{a}', j ? 'k' FROM ONLY t
    SELECT a = ANY ($1), a < ALL (SELECT 1), ARRAY(SELECT 1), ROW(1), a OPERATOR(s.+) b, a IS NOT JSON OBJECT FROM t
    SELECT CAST(a AS timestamp(3) with time zone[]) AT TIME ZONE 'UTC', INTERVAL '1' DAY TO SECOND(2), date '2020-01-01'
    SELECT EXTRACT(EPOCH FROM a), SUBSTRING(a FROM 1 FOR 2), TRIM(LEADING 'x' FROM a), POSITION('a' IN b), f(VARIADIC n => a)
    SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY a), string_agg(a, ',' ORDER BY b) FROM t GROUP BY GROUPING SETS ((a, b), (), CUBE (c))
    SELECT * FROM t TABLESAMPLE system(10), LATERAL unnest(a) WITH ORDINALITY AS u (x, n), ROWS FROM (f() AS (a int), g())
    SELECT * FROM t ORDER BY a USING < OFFSET 1 ROWS FETCH FIRST 2 ROWS WITH TIES FOR NO KEY UPDATE OF t SKIP LOCKED
    (SELECT 1 UNION SELECT 2) INTERSECT ALL (SELECT 3 LIMIT 1) ORDER BY 1
    WITH gone AS MATERIALIZED (DELETE FROM t USING u WHERE t.a = u.a RETURNING t.*) INSERT INTO v OVERRIDING SYSTEM VALUE SELECT * FROM gone ON CONFLICT ON CONSTRAINT k DO NOTHING
    MERGE INTO t USING s ON t.a = s.a WHEN MATCHED AND s.b THEN UPDATE SET b = DEFAULT WHEN NOT MATCHED THEN INSERT (a) VALUES (s.a)
    SELECT JSON_OBJECT('a' VALUE 1 ABSENT ON NULL RETURNING jsonb), XMLELEMENT(NAME a, XMLATTRIBUTES(b AS c), 'x')
    BEGIN ISOLATION LEVEL SERIALIZABLE, READ ONLY, DEFERRABLE
  `),
  mysql: lines(`
    SELECT /*+ NO_ICP(t) */ SQL_NO_CACHE @a := 1, a <=> b, a DIV 2, a XOR b, a ->> '$.b', _utf8mb4 'x' FROM t FORCE INDEX (i) STRAIGHT_JOIN u
    SELECT a + INTERVAL (b + 1) DAY, CONVERT(a USING utf8mb4), CAST(a AS char(3) CHARACTER SET latin1), MATCH (a) AGAINST ('x' IN BOOLEAN MODE) FROM t
    SELECT group_concat(DISTINCT a ORDER BY b SEPARATOR ';') FROM t GROUP BY c WITH ROLLUP LOCK IN SHARE MODE
    SELECT * FROM JSON_TABLE(j, '$[*]' COLUMNS(n FOR ORDINALITY, v int PATH '$.v' NULL ON ERROR, NESTED PATH '$.x' COLUMNS(x json PATH '$'))) AS j
    INSERT IGNORE INTO t (a) VALUES (?) AS n ON DUPLICATE KEY UPDATE a = n.a, b = values(b)
    REPLACE INTO t VALUES ()
    SELECT interval(a, 1, 2) + 1, COLUMN_GET(a, 1 AS char), MATCH (a) AGAINST ('b')
    UPDATE t INNER JOIN u USING (a) SET t.b = u.b
    DELETE t, u FROM t INNER JOIN u USING (a) WHERE b
    DELETE FROM t ORDER BY a LIMIT 1
    START TRANSACTION READ ONLY, WITH CONSISTENT SNAPSHOT
  `),
};

/** Each sample with the name of its dialect. */
export const samples: [dialect: string, text: string][] = [
  ...["generic", "sqlite", "postgres", "mysql", "mariadb"].flatMap((dialect) =>
    shared.map((text): [string, string] => [dialect, text])
  ),
  ...Object.entries(own).flatMap(([dialect, texts]) =>
    texts.map((text): [string, string] => [dialect, text])
  ),
];

/** A statement's text with each cross join as a comma, since libgda's JSON has one form for both. */
export function withCommas(statement: { toSql(): string }): string {
  return statement.toSql().replaceAll(" CROSS JOIN ", ", ");
}
