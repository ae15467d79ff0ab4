/** Awkward names and values stay data on every path that writes SQL or code, in every mode. */

import { awkwardPaths, misreading } from "./awkward_paths.ts";
import { ask, type Family, siteTest } from "./support.ts";

const MODES: Record<Family, string[]> = {
  sqlite: ["default"],
  postgres: ["on", "off"],
  mysql: ["STRICT_ALL_TABLES", "NO_BACKSLASH_ESCAPES", "ANSI_QUOTES", "ANSI,NO_BACKSLASH_ESCAPES"],
};

siteTest("awkward names and values stay data", async (site, t) => {
  const { family, server } = site;
  for (const mode of MODES[family]) {
    if (server) {
      await ask(
        server.url,
        family === "mysql"
          ? `SET GLOBAL sql_mode = '${mode}'`
          : `ALTER ROLE postgres SET standard_conforming_strings = ${mode}`,
      );
    }
    const misreads = server?.label.startsWith("mysql") && mode.includes("NO_BACKSLASH_ESCAPES");
    misreading[misreads ? "add" : "delete"](site);
    for (const [name, path] of Object.entries(awkwardPaths)) {
      await t.step(`${mode}: ${name}`, async () => await path(await site.database(), site));
    }
  }
});
