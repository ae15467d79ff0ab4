import type { ScriptStep } from "../../migrator.ts";

/** A statement with its end, which a comment on its last line must not swallow. */
export function ended(sql: string, delimiter = ";"): string {
  return `${sql}${/--|#/.test(sql.slice(sql.lastIndexOf("\n") + 1)) ? "\n" : ""}${delimiter}\n`;
}

/** Steps as a script. With `begin`, each run of transactional steps is one transaction. */
export function scriptOf(steps: readonly ScriptStep[], begin?: string): string {
  return steps.map(({ sql, heading, transactional }, at) => {
    const opens = begin && transactional && !steps[at - 1]?.transactional;
    const closes = begin && transactional && !steps[at + 1]?.transactional;
    return `${opens ? `${begin}\n\n` : ""}${heading}${ended(sql)}${closes ? "\nCOMMIT;\n" : ""}`;
  }).join("\n");
}

/** Whether steps may mean something else under a server's other string rules. */
export function hasBackslash(steps: readonly ScriptStep[]): boolean {
  return steps.some(({ sql }) => sql.includes("\\"));
}
