/** A command: what it is for, and how to load it. Each loads only what it needs. */
export interface Command {
  readonly summary: string;
  readonly load: () => Promise<(args: string[]) => Promise<number>>;
}

/** The commands, in the order of the help. */
export const COMMANDS: ReadonlyMap<string, Command> = new Map(Object.entries<Command>({
  pull: {
    summary: "Write a database's schema as a catalog",
    load: async () => (await import("./pull.ts")).pullCommand,
  },
  plan: {
    summary: "Show what apply would do",
    load: async () => (await import("./plan.ts")).planCommand,
  },
  apply: {
    summary: "Make a database match a catalog",
    load: async () => (await import("./apply.ts")).applyCommand,
  },
  validate: {
    summary: "Check a catalog, with no database",
    load: async () => (await import("./validate.ts")).validateCommand,
  },
  convert: {
    summary: "Write a catalog as XML, JSON, SQL or TypeScript",
    load: async () => (await import("./convert.ts")).convertCommand,
  },
  check: {
    summary: "Check that queries fit a catalog, with no database",
    load: async () => (await import("./check.ts")).checkCommand,
  },
  types: {
    summary: "Write TypeScript for a catalog and its queries",
    load: async () => (await import("./types.ts")).typesCommand,
  },
  sql: {
    summary: "Run SQL",
    load: async () => (await import("./sql.ts")).sqlCommand,
  },
  import: {
    summary: "Load CSV, JSON or libgda's data XML into a table",
    load: async () => (await import("./import.ts")).importCommand,
  },
}));
