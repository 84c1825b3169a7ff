import { UnavailableError } from "../config/errors.js";
import { concurrentChange } from "./sql.js";
import { type Fault, faultOf } from "./sqlite-connection.js";

export function errorOf({ code, message }: Fault): Error {
  return Object.assign(new Error(message), { code });
}

export function busy(): Error {
  return errorOf({ code: "SQLITE_BUSY", message: "database is locked" });
}

export function translateSqliteError(error: unknown): unknown {
  const { code, message } = faultOf(error);
  if (/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|FOREIGNKEY)/.test(code)) return concurrentChange();
  if (!/^SQLITE_(BUSY|LOCKED|READONLY|IOERR|FULL|CANTOPEN|PROTOCOL|NOMEM|PERM)/.test(code)) return error;
  return new UnavailableError(`The SQLite database is unavailable: ${message}`, { cause: error });
}
