/** A set of upper-case words, from a text that lists them. */
export function wordSet(...lists: string[]): ReadonlySet<string> {
  return new Set(lists.join(" ").toUpperCase().trim().split(/\s+/));
}

/** Categories R and T of `pg_get_keywords()`: never a bare column or table name. */
export const POSTGRES_RESERVED = `
  all analyse analyze and any array as asc asymmetric authorization binary both case cast check
  collate collation column concurrently constraint create cross current_catalog current_date
  current_role current_schema current_time current_timestamp current_user default deferrable desc
  distinct do else end except false fetch for foreign freeze from full grant group having ilike
  in initially inner intersect into is isnull join lateral leading left like limit localtime
  localtimestamp natural not notnull null offset on only or order outer overlaps placing primary
  references returning right select session_user similar some symmetric system_user table
  tablesample then to trailing true union unique user using variadic verbose when where window
  with
`;

/** Category C: a column may have the name, but a function or type may not. */
export const POSTGRES_KEYWORDS = `
  between bigint bit boolean char character coalesce dec decimal exists extract float greatest
  grouping inout int integer interval json json_array json_arrayagg json_exists json_object
  json_objectagg json_query json_scalar json_serialize json_table json_value least merge_action
  national nchar none normalize nullif numeric out overlay position precision real row setof
  smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement
  xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable
`;

/** Reserved by both MySQL and MariaDB. */
export const MYSQL_RESERVED = `
  accessible add all alter analyze and as asc asensitive before between bigint binary blob both
  by call cascade case change char character check collate column condition constraint continue
  convert create cross current_date current_time current_timestamp current_user cursor databases
  day_hour day_microsecond day_minute day_second dec decimal declare default delayed delete desc
  describe deterministic distinct distinctrow div double drop dual each else elseif enclosed
  escaped except exists exit explain false fetch float float4 float8 for force foreign from
  fulltext grant group having high_priority hour_microsecond hour_minute hour_second if ignore in
  index infile inner inout insensitive insert int int1 int2 int3 int4 int8 integer intersect
  interval into is iterate join key keys kill leading leave left like limit linear lines load
  localtime localtimestamp lock long longblob longtext loop low_priority match maxvalue
  mediumblob mediumint mediumtext middleint minute_microsecond minute_second mod modifies natural
  no_write_to_binlog not null numeric on optimize optionally or order out outer outfile over
  partition precision primary procedure purge range read read_write reads real recursive
  references regexp release rename repeat replace require resignal restrict return revoke right
  rlike row_number rows schemas second_microsecond select sensitive separator set show signal
  smallint spatial specific sql sql_big_result sql_calc_found_rows sql_small_result sqlexception
  sqlstate sqlwarning ssl starting straight_join table terminated then tinyblob tinyint tinytext
  to trailing trigger true undo union unique unlock unsigned update usage use using utc_date
  utc_time utc_timestamp values varbinary varchar varcharacter varying when where while with
  write xor year_month zerofill
`;

/** Reserved by one of the two, or by some versions only. */
export const MYSQL_KEYWORDS = `
  conversion cube cume_dist current_role database delete_domain_id dense_rank do_domain_ids empty
  external first_value function general generated get grouping groups ignore_domain_ids
  ignore_server_ids io_after_gtids io_before_gtids json_table lag last_value lateral lead library
  manual master_bind master_demote_to_replica master_demote_to_slave master_heartbeat_period
  master_ssl_verify_server_cert nth_value ntile of offset optimizer_costs option page_checksum
  parallel parse_vcol_expr percent_rank portion qualify rank ref_system_id returning row schema
  slow sql_buffer_result sql_cache sql_no_cache stats_auto_recalc stats_persistent
  stats_sample_pages stored system tablesample to_date value vector virtual window
`;

/** The keywords that SQLite's grammar does not fall back to reading as names. */
export const SQLITE_RESERVED = `
  add all alter and as autoincrement between case check collate commit constraint create default
  deferrable delete distinct drop else escape except exists foreign from group having in index
  insert intersect into is isnull join limit not nothing notnull null on or order primary
  references returning select set table then to transaction union unique update using values when
  where
`;

/** Every word of `sqlite3_keyword_name()`, and the two booleans. */
export const SQLITE_KEYWORDS = `
  abort action add after all alter always analyze and as asc attach autoincrement before begin
  between by cascade case cast check collate column commit conflict constraint create cross
  current current_date current_time current_timestamp database default deferrable deferred delete
  desc detach distinct do drop each else end escape except exclude exclusive exists explain fail
  false filter first following for foreign from full generated glob group groups having if ignore
  immediate in index indexed initially inner insert instead intersect into is isnull join key
  last left like limit match materialized natural no not nothing notnull null nulls of offset on
  or order others outer over partition plan pragma preceding primary query raise range recursive
  references regexp reindex release rename replace restrict returning right rollback row rows
  savepoint select set table temp temporary then ties to transaction trigger true unbounded union
  unique update using vacuum values view virtual when where window with without
`;

/** Reserved when no engine is named. */
export const GENERIC_RESERVED = `
  all and as between case check collate constraint create cross default distinct else except fetch
  for foreign from full group having in inner intersect into is join left like limit natural not
  null on or order outer primary references returning right select table then union unique using
  when where with
`;
