import { existsSync } from "node:fs";
import { createConnection } from "mysql2/promise";
import postgres from "postgres";
import { equal, match, ok, rejects } from "./assert.ts";
import { binaries, startMysql, startPgBouncer, startPostgres } from "./servers/mod.ts";

async function isListening(port: number): Promise<boolean> {
  try {
    (await Deno.connect({ hostname: "127.0.0.1", port })).close();
    return true;
  } catch {
    return false;
  }
}

async function ask(url: string, query: string, ca?: string): Promise<unknown> {
  const ssl = ca ? { ca: await Deno.readTextFile(ca), servername: "localhost" } : false;
  const sql = postgres(url, { ssl, max: 1, prepare: false });
  try {
    return (await sql.unsafe(query).values())[0]?.[0];
  } finally {
    await sql.end();
  }
}

const driverOptions = { sanitizeOps: false, sanitizeResources: false };

Deno.test(
  "a private PostgreSQL has its settings, TLS, a pooler and restarts",
  driverOptions,
  async () => {
    await using server = await startPostgres({ tls: true, settings: { work_mem: "5MB" } });
    equal(await ask(server.url, "SHOW work_mem"), "5MB");
    const isEncrypted = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    equal(await ask(server.url, isEncrypted, server.tls!.ca), true);
    await ask(server.url, "CREATE TABLE kept AS SELECT 7 AS n");
    await server.stop();
    equal(await isListening(server.port), false);
    await server.start();
    await using bouncer = await startPgBouncer(server.url);
    equal(await ask(bouncer.url, "SELECT n FROM kept"), 7);
  },
);

for (const binary of binaries("mysql")) {
  Deno.test(
    `a private ${binary} has its settings and TLS, and restarts`,
    driverOptions,
    async () => {
      await using server = await startMysql({ binary, tls: true, settings: { wait_timeout: 77 } });
      await server.restart();
      const ssl = { ca: await Deno.readTextFile(server.tls!.ca) };
      const client = await createConnection({
        host: "localhost",
        port: server.port,
        user: "root",
        ssl,
      });
      const [rows] = await client.query("SELECT @@global.wait_timeout AS seconds");
      await client.end();
      equal(rows, [{ seconds: 77 }]);
    },
  );
}

Deno.test("a server that cannot start fails with its log", async () => {
  await rejects(startPostgres({ settings: { no_such_setting: 1 } }), /no_such_setting/);
});

Deno.test("a server and its folder go when the process that started it is killed", async () => {
  const code = `
    import { startPostgres } from "${import.meta.resolve("./servers/mod.ts")}";
    const { port, folder } = await startPostgres();
    console.log(port, folder);
    setInterval(() => {}, 1000);
  `;
  const env = { NO_COLOR: "1" };
  await using child = new Deno.Command(Deno.execPath(), {
    args: ["eval", code],
    env,
    stdout: "piped",
  }).spawn();
  let line = "";
  for await (line of child.stdout.pipeThrough(new TextDecoderStream())) break;
  match(line, /^\d+ \/tmp\/gda_server_/);
  const [port, folder] = line.trim().split(" ");
  ok(await isListening(Number(port)));
  child.kill("SIGKILL");
  for (let tries = 0; tries < 600 && existsSync(folder); tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  equal([existsSync(folder), await isListening(Number(port))], [false, false]);
});
