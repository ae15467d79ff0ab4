/** What rows can be written as. `table` is for people; the others can be imported again. */
export type ExportFormat = "table" | "csv" | "json" | "ndjson" | "xml";

/** How to draw the text table. */
export interface TableOptions {
  /** Draws the lines with box characters in place of `|`, `-` and `+`. */
  readonly unicode?: boolean;
  /** Adds a first column that counts the rows from 0. */
  readonly rowNumbers?: boolean;
  /** What stands for NULL. Default: `NULL`. */
  readonly nullText?: string;
  /** Cuts each line to this many terminal cells. */
  readonly maxWidth?: number;
  /** A line above the table. */
  readonly title?: string;
}

/** How to write CSV. */
export interface CsvOptions {
  /** Writes text as it is, even if a spreadsheet would run it as a formula. */
  readonly exact?: boolean;
  /** The character between cells. Default: a comma. */
  readonly delimiter?: string;
  /** Whether the first line names the columns. Default: true. */
  readonly header?: boolean;
}

/** How to write rows. */
export interface ExportOptions extends TableOptions, CsvOptions {
  /** The format. */
  readonly format: ExportFormat;
}

/** One format, for one set of columns. Each function gives the next piece of text. */
export interface Formatter {
  start(): string;
  row(values: readonly unknown[], index: number): string;
  end(count: number): string;
}
