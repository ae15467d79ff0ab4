import { cases } from "./cases.ts";

cases(["sqlite", "postgres", "mysql"], {
  "conversions read the row's old values": {
    from: "CREATE TABLE t(a int, b int); INSERT INTO t VALUES(1,2);",
    to: `CREATE TABLE t(
      a bigint, -- @using a*100
      b bigint -- @using a+b
      );`,
    losses: ["t.a", "t.b"],
    then: ["SELECT * FROM t", ["100", "3"]],
  },
});

cases(["sqlite"], {
  "preflight checks a value as its new type stores it": {
    from: "CREATE TABLE t(a text); INSERT INTO t VALUES('10');",
    to: "CREATE TABLE t(a integer CHECK(a>5));",
  },
  "preflight does not misjudge a comparison that converts": {
    from: "CREATE TABLE t(a int); INSERT INTO t VALUES(1);",
    to: "CREATE TABLE t(a text CHECK(a in (1,2)));",
  },
});

cases(["postgres"], {
  "a conversion looks at the rows of children": {
    from: "CREATE TABLE p(v text); CREATE TABLE c() INHERITS(p); INSERT INTO c VALUES('007');",
    to: "CREATE TABLE p(v int); CREATE TABLE c() INHERITS(p);",
    losses: ["p.v"],
  },
  "a conversion to name, which cuts, needs consent": {
    from: "CREATE TABLE p(v text); INSERT INTO p VALUES(repeat('x',70));",
    to: "CREATE TABLE p(v name);",
    losses: ["p.v"],
  },
  "an array's items are not cut to fit": {
    from: `CREATE TABLE p(v char(5), w varchar(5)[], z float8, t timestamp, i interval);
      INSERT INTO p VALUES('a','{"ab   "}',0.1,now(),'1 day');`,
    to: "CREATE TABLE p(v varchar(5), w varchar(2)[], z text, t text, i text);",
    refused: ["preflight_failed", /p\.w: 1 row/],
  },
  "preflight does not order labels as text": {
    from: "CREATE TABLE p(v text); INSERT INTO p VALUES('high');",
    to: "CREATE TYPE m AS ENUM('low','mid','high'); CREATE TABLE p(v m CHECK (v>='mid'));",
  },
  "a domain's default fills a required column": {
    both: "CREATE DOMAIN d AS int DEFAULT 3;",
    from: "CREATE TABLE p(a int); INSERT INTO p VALUES(1);",
    to: "CREATE TABLE p(a int, b d NOT NULL);",
    then: ["SELECT * FROM p", ["1", "3"]],
  },
  "preflight finds values that fail a domain's new check": {
    from: "CREATE DOMAIN d AS int; CREATE TABLE a(x d); INSERT INTO a VALUES(-1);",
    to: "CREATE DOMAIN d AS int CHECK(value>0); CREATE TABLE a(x d);",
    refused: ["preflight_failed", /a\.x: 1 row/],
  },
  "a composite's fields follow their names": {
    from: `CREATE TYPE t AS (a int, b text);
      CREATE TABLE p(v t);
      INSERT INTO p VALUES(ROW(1,'x'));`,
    to: "CREATE TYPE t AS (b text, a bigint, c int); CREATE TABLE p(v t);",
    then: ["SELECT * FROM p", ["(x,1,)"]],
  },
  "an array of composites is not read by place": {
    from: `CREATE TYPE t AS (a text, b text);
      CREATE TABLE p(v t[]);
      INSERT INTO p VALUES(array[ROW('A','B')::t]);`,
    to: "CREATE TYPE t AS (b text, a text); CREATE TABLE p(v t[]);",
    refused: ["unsupported", /conversion expression/],
  },
  "an identity ends before its type changes": {
    from: `CREATE TABLE a(x int GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
      INSERT INTO a DEFAULT VALUES;`,
    to: "CREATE TABLE a(x text PRIMARY KEY);",
    losses: ["a.x"],
    then: ["SELECT * FROM a", ["1"]],
  },
  "a column moves from a parent to its child": {
    from: `CREATE TABLE p(a int,b int);
      CREATE TABLE c() INHERITS(p);
      INSERT INTO c VALUES(1,2);`,
    to: "CREATE TABLE p(a int); CREATE TABLE c(b int) INHERITS(p);",
    losses: ["p.b"],
    then: ["SELECT * FROM c", ["1", "2"]],
  },
});

cases(["mysql"], {
  "text to JSON needs consent where it would change": {
    from: `CREATE TABLE t(j text);
      INSERT INTO t VALUES('{"a":1,"a":2,"n":12345678901234567890123.5}');`,
    to: "CREATE TABLE t(j json);",
    losses: ["t.j"],
    mariadb: { losses: [] },
  },
  "an engine that forgets rows needs consent": {
    from: "CREATE TABLE t(j int); INSERT INTO t VALUES(1);",
    to: "CREATE TABLE t(j int) engine=memory;",
    losses: ["t"],
  },
  "a conversion reads a column that stops being numbered": {
    from: `CREATE TABLE t(id int AUTO_INCREMENT PRIMARY KEY, g int AS (1) STORED);
      CREATE TABLE c(t int, FOREIGN KEY(t) REFERENCES t(id));
      INSERT INTO t(id) VALUES(1);
      INSERT INTO c VALUES(1);`,
    to: `CREATE TABLE t(
      id varchar(9) PRIMARY KEY, -- @using concat('x',id)
      g int AS (1) STORED);
      CREATE TABLE c(
      t varchar(9), -- @using concat('x',t)
      FOREIGN KEY(t) REFERENCES t(id));`,
    losses: ["t.id", "c.t"],
    then: ["SELECT * FROM c", ["x1"]],
  },
  "text that grows in another character set is not cut": {
    from: `CREATE TABLE t (a tinytext CHARSET latin1);
      INSERT INTO t VALUES (concat(repeat('é', 100), repeat(' ', 100)))`,
    to: "CREATE TABLE t (a tinytext CHARSET utf8mb4)",
    refused: ["preflight_failed", /t\.a: 1 row/],
  },
  "preflight finds bytes that are no text": {
    from: `CREATE TABLE a(e blob, v varchar(5) charset latin1);
      INSERT INTO a VALUES(x'ff', 'é');`,
    to: "CREATE TABLE a(e text, v varbinary(5));",
    refused: ["preflight_failed", /a\.e: 1 row/],
  },
  "an optional column is filled beside a required one": {
    from: `CREATE TABLE a(x int, ts timestamp NULL DEFAULT NULL ON UPDATE current_timestamp);
      INSERT INTO a VALUES(1,NULL);`,
    to: `CREATE TABLE a(x int, 
      n int NOT NULL, -- @fill x+1
      m int, -- @fill x+2
      ts timestamp NULL DEFAULT NULL ON UPDATE current_timestamp, g int AS (n*2) STORED,
        UNIQUE(m));`,
    then: ["SELECT * FROM a", ["1", "2", "3", null, "4"]],
  },
});
