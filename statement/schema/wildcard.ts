/** Whether a text matches a pattern in which `*` is any run of characters and `?` any one. */
export function wildcardMatch(pattern: string, text: string): boolean {
  // A regular expression would take exponential time on a pattern with many stars.
  const [wanted, given] = [[...pattern], [...text]];
  let [p, t, star, resume] = [0, 0, -1, 0];
  while (t < given.length) {
    if (wanted[p] === "*") [star, resume] = [p++, t];
    else if (wanted[p] === "?" || wanted[p] === given[t]) [p, t] = [p + 1, t + 1];
    else if (star === -1) return false;
    else [p, t] = [star + 1, ++resume];
  }
  return wanted.slice(p).every((each) => each === "*");
}
