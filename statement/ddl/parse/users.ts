import type { Cursor, Draft } from "../../parser/cursor.ts";
import { ROLE_FLAGS } from "../names.ts";
import type { CreateUser, UserOptions } from "../nodes.ts";
import { ifNotExists, readHost, readLooseName, readNumeral, readRoles, tidy } from "./common.ts";

function readIdentified(c: Cursor, options: Draft<UserOptions>): void {
  if (c.acceptAny("WITH", "VIA")) {
    options.plugin = readLooseName(c);
    if (c.acceptAny("AS", "USING")) {
      if (c.accept("PASSWORD")) options.password = c.parenthesised(() => c.string());
      else options.hash = c.string();
    } else if (c.accept("BY")) options.password = c.string();
  } else {
    c.expect("BY");
    options[c.accept("PASSWORD") ? "hash" : "password"] = c.string();
  }
}

/** The attributes of a user or role, in any order. */
export function readUserOptions(c: Cursor): UserOptions {
  const options: Draft<UserOptions> = {};
  for (;;) {
    c.accept("WITH");
    const word = c.token.key.toLowerCase();
    const attribute = ROLE_FLAGS.find((name) => word === name || word === `no${name}`);
    if (attribute) options[attribute] = c.next().key.length === attribute.length;
    else if (c.accept("ENCRYPTED")) options.encrypted = true;
    else if (c.accept("PASSWORD")) options.password = c.accept("NULL") ? null : c.string();
    else if (c.accept("IDENTIFIED")) readIdentified(c, options);
    else if (c.acceptAny("CONNECTION LIMIT", "MAX_USER_CONNECTIONS")) {
      options.connectionLimit = Number(readNumeral(c));
    } else if (c.accept("VALID", "UNTIL")) options.validUntil = c.string();
    else if (c.acceptAny("IN ROLE", "IN GROUP")) options.inRoles = readRoles(c);
    else if (c.acceptAny("ROLE", "USER")) options.members = readRoles(c);
    else if (c.accept("ADMIN")) options.admins = readRoles(c);
    else if (c.accept("ACCOUNT")) options.locked = c.expectAny("LOCK", "UNLOCK") === "LOCK";
    else return options;
  }
}

export function readCreateUser(c: Cursor, type: CreateUser["type"], orReplace?: true): CreateUser {
  return tidy({
    kind: "create_user",
    type,
    orReplace,
    ifNotExists: ifNotExists(c),
    name: readLooseName(c),
    host: readHost(c),
    ...readUserOptions(c),
  });
}
