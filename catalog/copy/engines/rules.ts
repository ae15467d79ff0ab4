import type { BeginOptions, Executor, RowOptions } from "../../../providers/types.ts";
import type { Dialect } from "../../../statement/dialects/types.ts";
import type * as Model from "../../../statement/schema/model.ts";
import type { Field, Remarks, Route } from "../layout.ts";
import type { Codec, Limits } from "../values.ts";

/** How a column leaves its engine. */
export interface Export {
  /** A portable type that holds its values. */
  readonly type: Model.ColumnType;
  /** The SQL that reads it as that type, if not its name. */
  readonly read?: string;
  /** The only values that it may have. */
  readonly labels?: readonly string[];
  /** Its values are SQL arrays, which `read` gives as JSON. */
  readonly array?: boolean;
  /** It numbers new rows, though the model does not say so. */
  readonly numbered?: boolean;
  /** What the user should know, completing "book.tags …". */
  readonly note?: string;
}

/** Remembers what a copy makes, on an engine that cannot roll it back. */
export interface Journal {
  /** The comment that a table has from its creation until the copy is verified. */
  readonly mark: string;
  /** The tables that an earlier copy verified and did not live to report. */
  readonly finished: readonly string[];
  /** Notes the rest of what is about to be made. */
  begin(model: Model.SchemaModel): Promise<void>;
  /** Drops all that a copy made, and nothing else. */
  undo(): Promise<void>;
  /** Hands the tables over for good. */
  commit(): Promise<void>;
}

/** What a copy needs to know about an engine. An engine with none follows standard SQL. */
export interface CopyRules {
  // As a source
  /** Settings for the transaction that reads. */
  readonly snapshotSettings?: BeginOptions["settings"];
  /** What goes before a table's name to leave out the rows of its children. */
  readonly only?: string;
  /** Keeps tables from being emptied or changed while they are read. */
  pin?(db: Executor, tables: readonly Model.Table[]): Promise<void>;
  /** What the database holds that no model shows and no copy carries. */
  uncopied?(db: Executor): Promise<string[]>;
  /** How a column goes to another engine, where its portable kind does not tell. */
  export?(
    db: Executor,
    table: Model.Table,
    column: Model.Column,
  ): Promise<Export | undefined> | Export | undefined;
  /** The value that a numbered column would get next, if the engine remembers one. */
  nextKey?(db: Executor, table: Model.Table, column: Model.Column): Promise<bigint | undefined>;
  /** The sequence that a column's default draws on. */
  sequenceOf?(column: Model.Column, dialect: Dialect): string | undefined;
  /** Throws if text that was read with U+FFFD in it is not stored so. */
  checkText?(db: Executor, route: Route, field: Field): Promise<void>;

  // As a target
  /** The values that it holds. */
  limits(dialect: Dialect): Limits;
  /** The longest name, and how it is measured. */
  readonly names?: { readonly max: number; readonly unit: "bytes" | "characters" };
  /** Whether keys are part of CREATE TABLE because they cannot be added later. */
  readonly keysFirst?: boolean;
  /** A default that gives a random UUID. */
  readonly randomUuid?: string;
  /** Respells a constant or `CURRENT_TIMESTAMP` as the default of a column of a type. */
  spellDefault?(sql: string, type: Model.ColumnType, dialect: Dialect): string;
  /** Whether a column can number new rows. */
  canNumber?(table: Model.Table, column: string): boolean;
  /** Makes portable tables fit the engine's own bounds. */
  fit?(tables: readonly Model.Table[], dialect: Dialect, remarks: Remarks): Model.Table[];
  /** Runs work on a session that takes all the values that the engine can store. */
  loading?<T>(db: Executor, work: () => Promise<T>): Promise<T>;
  /** Has a numbered column go on from `next`, or from past its values if that is later. */
  setNextKey?(
    db: Executor,
    table: Model.QualifiedName,
    column: string,
    next: bigint | undefined,
  ): Promise<void>;
  /** Throws if a row breaks a foreign key that was not enforced while rows were written. */
  checkReferences?(db: Executor, table: Model.Table): Promise<void>;
  /** Opens the journal, and undoes or finishes what an interrupted copy left. */
  journal?(db: Executor): Promise<Journal>;

  // From the engine to itself
  /** How to read values so that they are written back as they were. Default: as text. */
  readonly stored?: {
    readonly options: RowOptions;
    read(column: string): string;
    write(db: Executor, route: Route, columns: string[], rows: unknown[][]): Promise<unknown>;
  };
  /** The columns to carry, where they are not the model's. None if the table stores no rows. */
  storedColumns?(db: Executor, table: Model.Table, remarks: Remarks): Promise<string[] | undefined>;
  /** Respells the values of a type whose text the engine would read as another value. */
  storedCodec?(type: Model.ColumnType): Codec | undefined;
  /** Carries what the database as a whole records, where the target records nothing. */
  copySettings?(from: Executor, to: Executor): Promise<void>;
  /** Respells a model for another member of the engine's family. */
  adapt?(model: Model.SchemaModel, db: Executor, remarks: Remarks): Promise<Model.SchemaModel>;
  /** Sets sequences as the source has them. */
  copySequences?(from: Executor, to: Executor, model: Model.SchemaModel): Promise<void>;
  /** Fills materialized views, which were made empty. */
  refresh?(db: Executor, views: readonly Model.View[]): Promise<void>;
}
