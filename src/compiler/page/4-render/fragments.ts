// The prelude as stretches of text, each tagged with the functions that need it. A pinned site joins only those.
import type { Part } from '../../../runtime/compiled/plan.ts';

/** A stretch of text. It is written for the functions whose selection has the mark `when`, unless one has `unless`. */
export interface Fragment {
  text: string;
  when: unknown;
  unless?: unknown;
  /** The carried name whose size it counts towards. */
  label?: string;
}

/** `keyword name=value`, or with no keyword a statement as it stands. */
export interface Line {
  keyword?: 'const' | 'let' | 'var';
  when: unknown;
  label?: string;
  fragments: Fragment[];
}

/** Which of a site's functions have a mark. */
export type Tags = (mark: unknown) => number[];

/** Items with commas between them. Where one may be left out, each brings its own. */
export function listOf(items: { when: unknown; fragments: Fragment[] }[], around: unknown, tags: Tags): Fragment[] {
  const isFixed = items.every(({ when }) => tags(when).length === tags(around).length);
  return items.flatMap(({ when, fragments }, index) =>
    isFixed && index === items.length - 1 ? fragments : [...fragments, { text: ',', when }],
  );
}

const areEqual = (a: number[], b: number[]): boolean => a.length === b.length && a.every((each, at) => each === b[at]);

/** The lines as a plan has them, and the bytes that each label adds where all are written. */
export function partsOf(lines: Line[], tags: Tags): { parts: Part[]; bytes: Map<string, number> } {
  const parts: Part[] = [];
  const bytes = new Map<string, number>();
  const joins = (a: Line | undefined, b: Line | undefined): boolean =>
    a?.keyword !== undefined && a.keyword === b?.keyword && areEqual(tags(a.when), tags(b.when));

  lines.forEach((line, index) => {
    const { keyword, when } = line;
    const start = keyword && !joins(lines[index - 1], line) ? `${keyword} ` : '';
    const end = !keyword ? '' : joins(line, lines[index + 1]) ? ',' : ';';
    for (const fragment of [{ text: start, when }, ...line.fragments, { text: end, when }] as Fragment[]) {
      if (fragment.text === '') continue;
      const unless = fragment.unless === undefined ? [] : tags(fragment.unless);
      const users = tags(fragment.when).filter((user) => !unless.includes(user));
      if (users.length === 0) continue;
      const label = fragment.label ?? line.label;
      if (label && unless.length === 0) bytes.set(label, (bytes.get(label) ?? 0) + Buffer.byteLength(fragment.text));
      const last = parts.at(-1);
      if (last && areEqual(last[1], users) && areEqual(last[2] ?? [], unless)) last[0] += fragment.text;
      else parts.push(unless.length > 0 ? [fragment.text, users, unless] : [fragment.text, users]);
    }
  });
  return { parts, bytes };
}
