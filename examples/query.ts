// A query script for the bookshop: deno run -A examples/query.ts URL [MOST]
// Importing only the connect export keeps the catalog's code from loading.

import { connect } from "@gda/gda/connect";

const [url, most = "10.00"] = Deno.args;

await using db = await connect(url, { readOnly: true });
const books = db.stream<{ title: string; author: string; price: string }>(
  `SELECT title, author.name AS author, price FROM book JOIN author ON author.id = author_id
   WHERE price <= ##most::numeric ORDER BY price`,
  { most },
);
for await (const { title, author, price } of books) console.log(`${price}  ${title}, by ${author}`);
