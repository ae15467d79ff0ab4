import { type ErrorCode, GdaError, messageOf } from "../../utils/errors.ts";

const NUMBERS: Partial<Record<ErrorCode, readonly number[]>> = {
  already_exists: [1007, 1050, 1060, 1061, 1304, 1359, 1537, 1826, 3822],
  authentication_failed: [1045, 1130, 1698, 3118, 4151],
  cancelled: [1317],
  check_violation: [3819, 4025],
  // A Galera node gives this when it loses its cluster during a commit.
  commit_unknown: [1180],
  // With 1047, a Galera node that is outside its cluster refuses all work.
  connection_lost: [1047, 1053, 1152, 1153, 1927, 4031],
  deadlock: [1213],
  file_error: [1021, 1114],
  foreign_key_violation: [1216, 1217, 1451, 1452, 1701, 3730],
  invalid_value: [1264, 1265, 1292, 1365, 1366, 1367, 1406, 1690, 3140],
  limit_exceeded: [1059, 1117, 1118, 1301, 1390],
  lock_timeout: [1205, 3572],
  not_null_violation: [1048, 1138, 1263, 1364],
  permission_denied: [1044, 1142, 1143, 1227, 1370],
  read_only: [1792, 1836],
  serialization_failure: [1020, 3101],
  syntax_error: [1064, 1149],
  timeout: [1969, 3024],
  undefined_column: [1054, 1072],
  undefined_table: [1051, 1109, 1146, 4092],
  unique_violation: [1022, 1062, 1169, 1586],
  unsupported: [1235, 1295],
};
const CODES = new Map(
  Object.entries(NUMBERS).flatMap(([code, all]) => all.map((errno) => [errno, code as ErrorCode])),
);

/** The driver's error with its portable code. */
export function translate(cause: unknown): GdaError {
  if (cause instanceof GdaError) return cause;
  const { errno = 0, fatal } = cause as { errno?: number; fatal?: boolean };
  const message = messageOf(cause);
  const code = errno === 1290 && /read.only/.test(message) ? "read_only" : CODES.get(errno);
  return code === undefined && fatal
    ? new GdaError("connection_lost", `The connection to MySQL was lost: ${message}`, { cause })
    : new GdaError(code ?? "database_error", message, { cause });
}
