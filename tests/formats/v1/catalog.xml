<?xml version="1.0" encoding="UTF-8"?>
<schema version="1" name="shop">
  <scope>
    <exclude>audit_*</exclude>
  </scope>
  <table name="author">
    <column name="id" type="integer" nnul="TRUE" autoinc="TRUE" pkey="TRUE"/>
    <column name="name" type="varchar" size="120" nnul="TRUE" unique="TRUE">
      <comment>As printed on the cover: "Brontë &amp; co"</comment>
    </column>
  </table>
  <table name="book" renamedfrom="volume">
    <column name="id" type="integer" nnul="TRUE" pkey="TRUE"/>
    <column name="author_id" type="integer"/>
    <column name="title" type="varchar" size="200" nnul="TRUE">
      <value>'Untitled'</value>
    </column>
    <column name="price" type="decimal" size="8" scale="2" nnul="TRUE">
      <value>9.99</value>
      <check>price &gt;= 0</check>
    </column>
    <column name="added" type="timestamp">
      <value>CURRENT_TIMESTAMP</value>
    </column>
    <fkey name="book_author" reftable="author" ondelete="SET_NULL">
      <fk_field name="author_id" reffield="id"/>
    </fkey>
    <index name="book_title">
      <part column="title"/>
      <part column="price" descending="TRUE"/>
    </index>
  </table>
  <view name="cheap_book">
    <definition>SELECT id, title FROM book WHERE price &lt; 5</definition>
  </view>
</schema>
