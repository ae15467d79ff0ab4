import { connect } from "../../connect.ts";
import { equal, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

engineTest("a bulk load stores each Date as it was when it was given", async (url) => {
  await using db = await connect(url, { dates: "date" });
  await db.execute("CREATE TABLE t (id int, zoned timestamptz, plain timestamp, day date)");
  const days = [
    "-000044-03-15",
    "0000-12-31",
    "0001-01-01",
    "0987-02-03",
    "1969-12-31",
    "9999-12-31",
    "+010000-01-01",
  ];
  const expected = days.flatMap((day) =>
    ["00:00:00", "03:04:05.006", "23:59:59.999"].map((time) => {
      const moment = new Date(`${day}T${time}Z`);
      return { zoned: moment, plain: moment, day: new Date(`${day}T00:00:00Z`) };
    })
  );
  const reused = new Date();
  await db.insertMany(
    "t",
    expected.values().map(({ zoned }, id) => {
      reused.setTime(zoned.getTime());
      return { id, zoned: reused, plain: reused, day: reused };
    }),
  );
  equal((await db.query("SELECT zoned, plain, day FROM t ORDER BY id")).rows, expected);
  await rejectsWith(
    "invalid_value",
    () => db.insertMany("t", [{ zoned: new Date(NaN) }]),
    /invalid Date/,
  );
}, ["postgres"]);
