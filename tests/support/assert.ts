import assert from "node:assert/strict";
import { type ErrorCode, GdaError } from "../../utils/errors.ts";

export { AssertionError, doesNotMatch, fail, match, rejects, throws } from "node:assert/strict";

/** Asserts that a value is truthy. */
export function ok(value: unknown, message?: string): asserts value {
  assert.ok(value, message ?? `Expected a truthy value, got ${Deno.inspect(value)}`);
}
export { ok as assert };

/** Asserts that two values are the same object or primitive. */
export function same(actual: unknown, expected: unknown, message?: string): void {
  assert.strictEqual(actual, expected, ...optional(message));
}

function optional(message: string | undefined): [] | [string] {
  return message === undefined ? [] : [message];
}

/** A copy with each Temporal value spelt out, since Node's equality sees nothing inside one. */
function expose(value: unknown, seen: Map<object, unknown>): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (value instanceof Date || value instanceof RegExp) return value;
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag?.startsWith("Temporal.")) return { [tag]: String(value) };
  if (seen.has(value)) return seen.get(value);
  if (value instanceof Map) {
    const copy = new Map();
    seen.set(value, copy);
    for (const [key, item] of value) copy.set(expose(key, seen), expose(item, seen));
    return copy;
  }
  if (value instanceof Set) {
    const copy = new Set();
    seen.set(value, copy);
    for (const item of value) copy.add(expose(item, seen));
    return copy;
  }
  const copy = Array.isArray(value) ? [] : {};
  seen.set(value, copy);
  for (const key of Reflect.ownKeys(value)) {
    const isCause = key === "cause" && value instanceof Error;
    if (!isCause && !Object.prototype.propertyIsEnumerable.call(value, key)) continue;
    const item = expose(Reflect.get(value, key), seen);
    Object.defineProperty(copy, key, { value: item, enumerable: true });
  }
  return copy;
}

/** Asserts deep, strict equality, comparing Temporal values at any depth. */
export function equal(actual: unknown, expected: unknown, message?: string): void {
  try {
    assert.deepStrictEqual(expose(actual, new Map()), expose(expected, new Map()));
    assert.deepStrictEqual(actual, expected);
  } catch (error) {
    if (message === undefined || !(error instanceof assert.AssertionError)) throw error;
    throw new assert.AssertionError({ message: `${message}\n${error.message}`, actual, expected });
  }
}
export { equal as deepEqual };

/** Whether {@link equal} would pass. */
export function isEqual(actual: unknown, expected: unknown): boolean {
  try {
    equal(actual, expected);
    return true;
  } catch (error) {
    if (error instanceof assert.AssertionError) return false;
    throw error;
  }
}

/** Asserts that {@link equal} would fail. */
export function notEqual(actual: unknown, expected: unknown, message?: string): void {
  ok(!isEqual(actual, expected), message ?? `Expected a value other than ${Deno.inspect(actual)}`);
}

function expectError(error: unknown, code: ErrorCode, pattern?: RegExp | string): GdaError {
  ok(error instanceof GdaError, `Expected a GdaError "${code}", got ${Deno.inspect(error)}`);
  ok(error.code === code, `Expected code "${code}", got "${error.code}": ${error.message}`);
  if (pattern instanceof RegExp) assert.match(error.message, pattern);
  else if (pattern !== undefined) {
    ok(error.message.includes(pattern), `Expected "${pattern}" in the message: ${error.message}`);
  }
  return error;
}

/** Asserts that a call throws a `GdaError` with this code and message, and returns the error. */
export function throwsWith(
  code: ErrorCode,
  fn: () => unknown,
  pattern?: RegExp | string,
): GdaError {
  let result: unknown;
  try {
    result = fn();
  } catch (error) {
    return expectError(error, code, pattern);
  }
  return assert.fail(`Expected a GdaError "${code}", but got ${Deno.inspect(result)}`);
}

/** Like {@link throwsWith}, for a promise or a function that returns one. */
export async function rejectsWith(
  code: ErrorCode,
  fn: (() => unknown) | PromiseLike<unknown>,
  pattern?: RegExp | string,
): Promise<GdaError> {
  let result: unknown;
  try {
    result = await (typeof fn === "function" ? fn() : fn);
  } catch (error) {
    return expectError(error, code, pattern);
  }
  return assert.fail(`Expected a GdaError "${code}", but got ${Deno.inspect(result)}`);
}
