const MOST_ENTRIES = 1000;
const LONGEST_TEXT = 200;

/**
 * A pure function of a short text and what it is read under, with its answers remembered. A schema
 * says the same few types and defaults thousands of times. Callers must not change an answer.
 */
export function memoized<Context extends object, T>(
  compute: (text: string, context: Context) => T,
): (text: string, context: Context) => T {
  const memos = new WeakMap<Context, Map<string, T>>();
  return (text, context) => {
    if (text.length > LONGEST_TEXT) return compute(text, context);
    let memo = memos.get(context);
    if (!memo) memos.set(context, memo = new Map());
    const known = memo.get(text);
    if (known !== undefined || memo.has(text)) return known!;
    const answer = compute(text, context);
    if (memo.size >= MOST_ENTRIES) memo.clear();
    memo.set(text, answer);
    return answer;
  };
}
