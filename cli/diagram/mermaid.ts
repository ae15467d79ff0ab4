/** A diagram as Mermaid's `erDiagram`. */

import type { Diagram, Entity, Field, Link } from "./model.ts";

const STYLES = {
  kept: "fill:#f6f7f9,stroke:#8b96a7,color:#1c2430",
  added: "fill:#dcfce7,stroke:#15803d,color:#14532d",
  changed: "fill:#fef3c7,stroke:#b45309,color:#78350f",
  dropped: "fill:#fee2e2,stroke:#b91c1c,color:#7f1d1d,stroke-dasharray:5 4",
};

/** Quoted text, with all that Mermaid, Markdown or HTML would act on as an entity code. */
function quoted(text: string): string {
  const coded = text.replace(/[\s\p{Cc}]+/gu, " ").replace(
    // An underscore inside a word is no emphasis, and "direction LR" is a statement anywhere.
    /[^\p{L}\p{N} _,().]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=direction) |(?<=^ ?\d+)[.)]/giu,
    (found) => `#${found.codePointAt(0)};`,
  );
  return `"${coded}"`;
}

/** The nearest that Mermaid takes as an attribute's name or type, which cannot be quoted. */
function word(text: string): string {
  const safe = text.replace(/[^\w()[\]\u00c0-\u1fff\u3040-\ud7ff]+/g, "_");
  return /^[\d()[\]]|^$|^[PFU]K\b/i.test(safe) ? `_${safe}` : safe;
}

function attribute({ name, type, keys, comment, change, was }: Field): string {
  const remarks = [
    word(name) === name ? "" : name,
    change ? `${change}${was ? `, was ${was}` : ""}` : "",
    comment ?? "",
  ].filter(Boolean).join(". ");
  const parts = [word(type || "any"), word(name), keys.join(", "), remarks && quoted(remarks)];
  return `    ${parts.filter(Boolean).join(" ")}`;
}

function relationship({ kind, optional, single }: Link): string {
  return kind === "key" ? `${optional ? "|o" : "||"}--${single ? "o|" : "o{"}` : "}o..o{";
}

/** Mermaid text. Views show no columns, since their types are not known. */
export function toMermaid({ entities, links, otherSteps }: Diagram): string {
  // A theme may colour entities at will, which beside a plan's colours would mislead.
  const classes = entities.map(({ change }) => change ?? (otherSteps && "kept"));
  const names = new Set<string>();
  // An entity's own name serves where it is plain. Any other has an id, and its name as a label.
  const ids = entities.map(({ name }, at) => {
    const isPlain = quoted(name) === `"${name}"` && name !== "" && !/^e\d+$/.test(name);
    return isPlain && !names.has(name) && names.add(name) ? `"${name}"` : `e${at}`;
  });
  const block = ({ name, kind, fields }: Entity, at: number): string[] => {
    const label = ids[at].startsWith('"') ? "" : `[${quoted(name)}]`;
    const head = `  ${ids[at]}${label}${classes[at] ? `:::${classes[at]}` : ""}`;
    return kind === "view" || fields.length === 0
      ? [head]
      : [`${head} {`, ...fields.map(attribute), "  }"];
  };
  const lines = [
    "erDiagram",
    ...entities.flatMap(block),
    ...links.map((link) => {
      const label = quoted(link.change ? `${link.label} (${link.change})` : link.label);
      return `  ${ids[link.parent.entity]} ${relationship(link)} ${
        ids[link.child.entity]
      } : ${label}`;
    }),
    ...Object.entries(STYLES).filter(([name]) => classes.some((it) => it === name))
      .map(([name, style]) => `  classDef ${name} ${style}`),
  ];
  return `${lines.join("\n")}\n`;
}
