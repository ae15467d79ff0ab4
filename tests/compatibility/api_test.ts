import { equal } from "../support/assert.ts";
import { publicApi, SNAPSHOT } from "./api.ts";

Deno.test("the public API is the one in api.txt", async () => {
  const promised = new Set((await Deno.readTextFile(SNAPSHOT)).trim().split(/\r?\n/));
  const present = new Set(await publicApi());
  equal([...promised.difference(present)], [], "Gone or changed, which could break a program:");
  equal([...present.difference(promised)], [], 'New; "deno task api" records it for good:');
});
