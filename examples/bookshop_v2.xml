<?xml version="1.0" encoding="UTF-8"?>
<!-- The next release of bookshop.xml: a rename, a required column, a check, a table and a view. -->
<schema version="1" name="bookshop">
  <table name="author">
    <column name="id" type="integer" pkey="TRUE" autoinc="TRUE" />
    <column name="name" type="varchar(120)" nnul="TRUE" unique="TRUE" />
  </table>
  <table name="book">
    <column name="id" type="integer" pkey="TRUE" autoinc="TRUE" />
    <column name="author_id" type="integer" nnul="TRUE" />
    <column name="title" type="varchar(200)" nnul="TRUE" renamedfrom="name" />
    <column name="price" type="decimal(8,2)" nnul="TRUE" />
    <column name="published" type="date" />
    <column name="slug" type="varchar(200)" nnul="TRUE">
      <fill>replace(lower(title), ' ', '-')</fill>
    </column>
    <check name="book_price">price &gt;= 0</check>
    <fkey name="book_author" reftable="author">
      <fk_field name="author_id" reffield="id" />
    </fkey>
    <index name="book_slug" columns="slug" unique="TRUE" />
  </table>
  <table name="review">
    <column name="id" type="integer" pkey="TRUE" autoinc="TRUE" />
    <column name="book_id" type="integer" nnul="TRUE" />
    <column name="stars" type="smallint" nnul="TRUE" />
    <column name="written" type="timestamp" nnul="TRUE">
      <value>CURRENT_TIMESTAMP</value>
    </column>
    <fkey name="review_book" reftable="book" ondelete="CASCADE">
      <fk_field name="book_id" reffield="id" />
    </fkey>
  </table>
  <view name="bargain">
    <definition>SELECT id, title, price FROM book WHERE price &lt; 8</definition>
  </view>
</schema>
