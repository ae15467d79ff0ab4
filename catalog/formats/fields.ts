/** A small language for describing records, from which each catalog format is read and written. */

/** What one field holds. */
export type Field =
  & {
    /** It must be given. A required list is empty when left out. */
    readonly required?: boolean;
    /** Its XML attribute or element, where that is not its name in lower case. */
    readonly xml?: string;
  }
  & (
    /** An attribute, a child element's text, and the element's own text. All are strings. */
    | { readonly is: "text" | "body" | "content" }
    /** True or false, a small integer, and an integer of any size as text. */
    | { readonly is: "flag" | "integer" | "digits" }
    /** A list of strings, and strings by name. */
    | { readonly is: "names" | "settings" }
    | { readonly is: "choice"; readonly values: readonly string[] }
    | { readonly is: "record"; readonly shape: Shape }
    /** Records of one shape, or of several that `kind` tells apart. */
    | { readonly is: "list"; readonly shapes: readonly Shape[] }
  );

/** The fields of a record. */
export interface Shape {
  /** What messages call it, and its XML element in a list. */
  readonly name: string;
  /** The record's `kind`, if it is one of a union. */
  readonly kind?: string;
  readonly fields: Readonly<Record<string, Field>>;
}

/** A record while it is being read or written. */
// deno-lint-ignore no-explicit-any
export type Draft = Record<string, any>;

/** A field for every property, so that a property added to the model cannot be forgotten here. */
export type FieldsOf<T> = { readonly [K in Exclude<keyof T, "kind">]-?: Field };

export const text: Field = { is: "text" };
export const body: Field = { is: "body" };
export const content: Field = { is: "content" };
export const flag: Field = { is: "flag" };
export const integer: Field = { is: "integer" };
export const digits: Field = { is: "digits" };
export const names: Field = { is: "names" };
export const settings: Field = { is: "settings", xml: "option" };

export const choice = (...values: string[]): Field => ({ is: "choice", values });
export const record = (shape: Shape): Field => ({ is: "record", shape });
export const list = (...shapes: Shape[]): Field => ({ is: "list", shapes });
export const required = (field: Field): Field => ({ ...field, required: true });
export const spelt = (xml: string, field: Field): Field => ({ ...field, xml });

/** A shape with some fields replaced or added, and those given as `undefined` removed. */
export function vary(shape: Shape, changes: Record<string, Field | undefined>): Shape {
  const fields = Object.entries({ ...shape.fields, ...changes }).filter(([, field]) => field);
  return { ...shape, fields: Object.fromEntries(fields) as Shape["fields"] };
}

/** The shape that describes one item of a list. */
export function shapeOf(shapes: readonly Shape[], item: Draft): Shape | undefined {
  return shapes.find(({ kind }) => kind === undefined || kind === item.kind);
}

/** Words as a message lists them: `a, b or c`. */
export function oneOf(words: Iterable<string>): string {
  const all = [...words];
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} or ${all.at(-1)}`;
}
