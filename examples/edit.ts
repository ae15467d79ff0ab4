// Editing a result, in the bookshop: deno run -A examples/edit.ts URL
// Each change is written through, and fails as a conflict if someone else changed the row first.

import { connect, DataSelect } from "@gda/gda";

await using db = await connect(Deno.args[0], { create: false });
const books = await DataSelect.open(db, "SELECT id, title, price FROM book ORDER BY id");
await books.setValue(0, "price", "8.00");
console.log(books.toString());
