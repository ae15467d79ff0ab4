<?xml version="1.0" encoding="UTF-8"?>
<!-- Portable types, so this one file applies to SQLite, PostgreSQL and MySQL. -->
<schema version="1" name="bookshop">
  <table name="author">
    <column name="id" type="integer" pkey="TRUE" autoinc="TRUE" />
    <column name="name" type="varchar(120)" nnul="TRUE" unique="TRUE" />
  </table>
  <table name="book">
    <column name="id" type="integer" pkey="TRUE" autoinc="TRUE" />
    <column name="author_id" type="integer" nnul="TRUE" />
    <column name="name" type="varchar(200)" nnul="TRUE" />
    <column name="price" type="decimal(8,2)" nnul="TRUE" />
    <column name="published" type="date" />
    <fkey name="book_author" reftable="author">
      <fk_field name="author_id" reffield="id" />
    </fkey>
  </table>
</schema>
