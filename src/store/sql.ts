import { type Compilable, CompiledQuery, type Kysely } from "kysely";
import { InputError } from "../config/errors.js";
import type { Schema } from "./schema.js";

export type Db = Kysely<Schema>;

/** The database, or one transaction on it. A write's promise settles once the write is durable. */
export interface Sql {
  dialect: "sqlite" | "postgres";
  db: Db;
  run<Row>(text: string, parameters: readonly unknown[]): Promise<Row[]>;
}

export abstract class Gateway {
  protected readonly db: Db;

  constructor(protected readonly sql: Sql) {
    this.db = sql.db;
  }
}

/** Kysely's `destroy` closes nothing until it has run a query itself, and `Sql.run` goes past it. */
export async function firstQuery(db: Db): Promise<void> {
  await db.executeQuery(CompiledQuery.raw("select 1"));
}

export function inTransaction<Result>(sql: Sql, work: (tx: Sql) => Promise<Result>): Promise<Result> {
  if (sql.db.isTransaction) return work(sql);
  return sql.db.transaction().execute((db) =>
    work({
      dialect: sql.dialect,
      db,
      run: async <Row>(text: string, parameters: readonly unknown[]) =>
        (await db.executeQuery<Row>(CompiledQuery.raw(text, [...parameters]))).rows,
    }),
  );
}

/** Makes transactions that take the same name run one after another. SQLite's always do. */
export async function lock(tx: Sql, name: string): Promise<void> {
  if (tx.dialect === "postgres") await tx.run("select pg_advisory_xact_lock(hashtext($1))", [`portico:${name}`]);
}

/** What a violated constraint means, given that every service checks before it writes. */
export function concurrentChange(): InputError {
  const message = {
    en: "Someone else changed this at the same moment. Try again.",
    de: "Jemand anderes hat dies gleichzeitig geändert. Bitte erneut versuchen.",
  };
  return InputError.at("", message, "conflict");
}

const PLACEHOLDER = "\0";

/**
 * A query on a hot path: built and compiled once per dialect, then only bound. `build` sees placeholders in place of
 * its arguments, so it must pass them on as they are.
 */
export function compiledOnce<Arguments extends object, Row>(
  build: (db: Db, values: Arguments) => Compilable<Row>,
): (sql: Sql, values: Arguments) => Promise<Row[]> {
  const compiled: Partial<Record<Sql["dialect"], { text: string; bind: ((values: Arguments) => unknown)[] }>> = {};

  function compile(db: Db, values: Arguments): { text: string; bind: ((values: Arguments) => unknown)[] } {
    const placeholders = Object.fromEntries(Object.keys(values).map((name) => [name, PLACEHOLDER + name]));
    const { sql: text, parameters } = build(db, placeholders as Arguments).compile();
    const bind = parameters.map((parameter) => {
      if (typeof parameter !== "string" || !parameter.startsWith(PLACEHOLDER)) return () => parameter;
      const name = parameter.slice(1) as keyof Arguments;
      return (given: Arguments) => given[name];
    });
    return { text, bind };
  }

  return (sql, values) => {
    compiled[sql.dialect] ??= compile(sql.db, values);
    const { text, bind } = compiled[sql.dialect] as ReturnType<typeof compile>;
    return sql.run<Row>(
      text,
      bind.map((pick) => pick(values)),
    );
  };
}
