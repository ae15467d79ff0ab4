/** The path of a file in the outside test data, which is not part of the repository. */
export function corpusPath(relative: string): string {
  const folder = Deno.env.get("GDA_CORPUS");
  if (!folder) throw new Error("GDA_CORPUS is not set: point it at the outside data folder");
  return `${folder}/${relative}`;
}
