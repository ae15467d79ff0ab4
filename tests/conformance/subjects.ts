import { engines, type Family } from "../support/engines.ts";
import type { Subject } from "./subject.ts";

const TRAITS: Record<Family, Pick<Subject, "lacks" | "serial" | "sleep">> = {
  sqlite: { lacks: ["server", "cancel"], serial: "INTEGER PRIMARY KEY" },
  postgres: {
    lacks: [],
    serial: "SERIAL PRIMARY KEY",
    sleep: (time) => `SELECT pg_sleep(${time})`,
  },
  mysql: {
    lacks: [],
    serial: "INTEGER AUTO_INCREMENT PRIMARY KEY",
    sleep: (time) => `SELECT SLEEP(${time})`,
  },
};

/** The built-in provider of a family, on each of its servers. */
export function subjectsOf(family: Family): Subject[] {
  return engines.filter((engine) => engine.family === family)
    .map((engine) => ({ ...engine, ...TRAITS[family] }));
}
