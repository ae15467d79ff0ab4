import { ServerOperation } from "../../server_op/mod.ts";
import { equal, throwsWith } from "../support/assert.ts";
import { encodings } from "../support/files.ts";

const book = () =>
  ServerOperation.prepareCreateTable("postgres", "a <b> & é", [
    { name: "id", type: "integer", primaryKey: true },
    {
      name: "up",
      type: "integer",
      check: "up < id\r\n AND up > 0",
      references: { table: "t", column: "id" },
    },
  ]);

Deno.test("saved values load again, however the file was encoded", () => {
  const op = book();
  for (const encode of Object.values(encodings)) {
    const copy = ServerOperation.fromXml(encode(op.toXml()), "postgres");
    equal([copy.toXml(), copy.render()], [op.toXml(), op.render()]);
  }
  const comment = ServerOperation.create("COMMENT_TABLE", "postgres");
  for (const value of ["", " ", null]) {
    const xml = comment.set("/TABLE_DESC_P/TABLE_COMMENT", value).toXml();
    equal(ServerOperation.fromXml(xml, "postgres").get("/TABLE_DESC_P/TABLE_COMMENT"), value);
  }
});

Deno.test("loading replaces every value, or none", () => {
  const op = book();
  const before = op.toXml();
  const load = (body: string, type = "CREATE_TABLE") =>
    op.loadXml(`<serv_op_data type="${type}">\n${body}</serv_op_data>`, { file: "op.xml" });
  const name = '<op_data path="/TABLE_DEF_P/TABLE_NAME">u</op_data>\n';
  throwsWith("invalid_argument", () => load(`${name}<op_data path="/NOPE"/>`), "op.xml:3:1");
  throwsWith(
    "invalid_value",
    () => load('<op_data path="/TABLE_DEF_P/TABLE_TEMP">2</op_data>'),
    "op.xml:2:1",
  );
  throwsWith("syntax_error", () => load("<op_data/>"), "needs the attribute path");
  throwsWith("syntax_error", () => load("<opdata/>"), "expected <op_data>");
  throwsWith("invalid_value", () => load(name, "DROP_TABLE"), "DROP_TABLE");
  equal(op.toXml(), before);
  const removed: unknown[] = [];
  op.on("itemRemoving", (item) => removed.push(item));
  load(name);
  equal([op.get("/TABLE_DEF_P/TABLE_NAME"), op.getNode("/FIELDS_A")?.size], ["u", 0]);
  equal(removed, [{ path: "/FKEY_S", index: 0 }]);
});

const SPEC = `<serv_op>
  <parameter id="TICKET" name="Ticket" descr="Why" gdatype="gint" nullok="FALSE"/>
  <parameters id="INDEX_DEF_P" _name="Index">
    <parameter id="INDEX_NAME" nullok="FALSE"><gda_value>made</gda_value></parameter>
    <parameter id="INDEX_ON_TABLE" source="tables:1"/>
  </parameters>
  <sequence id="INDEX_FIELDS_S" minitems="1" maxitems="2"><parameter id="INDEX_FIELD"/></sequence>
  <gda_array id="NOTES_A">
    <gda_array_field id="DONE" gdatype="gboolean"/>
    <gda_array_data><gda_array_row><gda_value>TRUE</gda_value></gda_array_row></gda_array_data>
  </gda_array>
  <sources><gda_array name="tables"><gda_array_data>
    <gda_array_row><gda_value>1</gda_value><_gda_value>book</_gda_value></gda_array_row>
  </gda_array_data></gda_array></sources>
</serv_op>`;

Deno.test("a spec gives an operation its own nodes, defaults and limits", () => {
  const op = ServerOperation.create("CREATE_INDEX", "sqlite", { spec: SPEC });
  equal(op.rootNodes, ["/TICKET", "/INDEX_DEF_P", "/INDEX_FIELDS_S", "/NOTES_A"]);
  equal([op.getNode("/INDEX_DEF_P/INDEX_ON_TABLE")?.choices, op.get("/NOTES_A/@DONE/0")], [
    ["book"],
    true,
  ]);
  throwsWith("limit_exceeded", () => op.set("/INDEX_FIELDS_S/2/INDEX_FIELD", "c"), "2 items");
  throwsWith("invalid_argument", () => op.set("/TICKETS", 1), '"/TICKET"?');
  op.set("/INDEX_DEF_P/INDEX_ON_TABLE", "book").set("/INDEX_FIELDS_S/0/INDEX_FIELD", "a")
    .set("/INDEX_DEF_P/INDEX_METHOD", "hash");
  throwsWith("missing_parameter", () => op.render(), "/TICKET");
  equal(op.set("/TICKET", "7").render(), "CREATE INDEX made ON book (a)");
  equal(
    ServerOperation.create("CREATE_INDEX", "sqlite", { spec: SPEC }).loadXml(op.toXml()).get(
      "/TICKET",
    ),
    7,
  );
});

Deno.test("an operation is checked against another spec", () => {
  const spec = (id: string) =>
    `<serv_op><parameters id="TABLE_DEF_P"><parameter id="${id}" nullok="FALSE"/></parameters></serv_op>`;
  equal([spec("TABLE_NAME"), spec("TABLE_COMMENT"), SPEC].map((xml) => book().isValid(xml)), [
    true,
    false,
    false,
  ]);
  throwsWith("syntax_error", () => book().isValid("<serv_op>"));
});

Deno.test("a faulty spec is refused with its place", () => {
  const read = (body: string) => () =>
    ServerOperation.create("DROP_TABLE", "sqlite", {
      spec: `<serv_op>\n${body}</serv_op>`,
      file: "s.xml",
    });
  throwsWith(
    "syntax_error",
    read('<parameter id="A" gdatype="gbolean"/>'),
    /s\.xml:2:1.*"gboolean"/,
  );
  throwsWith("syntax_error", read('<parameter id="A"/><parameter id="A"/>'), "used twice");
  throwsWith("syntax_error", read('<sequence id="A" minitems="2" maxitems="1"/>'), "minitems");
  throwsWith(
    "limit_exceeded",
    read('<sequence id="A" minitems="999"><sequence id="B" minitems="999"/></sequence>'),
  );
});
