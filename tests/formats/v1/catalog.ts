import { defineCatalog } from "@gda/gda";

export default defineCatalog({
  name: "shop",
  scope: { exclude: ["audit_*"] },
  tables: {
    author: {
      columns: {
        id: { type: "integer", autoIncrement: true, primaryKey: true },
        name: {
          type: "varchar",
          size: 120,
          notNull: true,
          comment: "As printed on the cover: \"Brontë & co\"",
          unique: true,
        },
      },
    },
    book: {
      renamedFrom: "volume",
      columns: {
        id: { type: "integer", primaryKey: true },
        author_id: { type: "integer" },
        title: { type: "varchar", size: 200, notNull: true, default: "Untitled" },
        price: {
          type: "decimal",
          size: 8,
          scale: 2,
          notNull: true,
          defaultSql: "9.99",
          check: "price >= 0",
        },
        added: { type: "timestamp", defaultSql: "CURRENT_TIMESTAMP" },
      },
      constraints: [
        {
          kind: "foreign",
          name: "book_author",
          columns: ["author_id"],
          table: "author",
          references: ["id"],
          onDelete: "set null",
        },
      ],
      indexes: [{ name: "book_title", columns: ["title", { column: "price", descending: true }] }],
    },
  },
  views: { cheap_book: { definition: "SELECT id, title FROM book WHERE price < 5" } },
});
